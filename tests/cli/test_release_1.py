"""What release 1 stored opens in this release, and goes on with the values that release 1 gave."""

import json
import subprocess
from pathlib import Path

import pytest

STORED = Path(__file__).parent.parent / "compatibility" / "release_1"


@pytest.mark.parametrize("run", json.loads((STORED / "states.json").read_text()))
def test_a_saved_state_goes_on_as_it_did(lanerng, run):
    Path("state").write_text(run["state"])
    found = lanerng.out(f"generate {run['flags']} --load-state state --save-state after")
    assert found.decode() == run["values"]
    assert Path("after").read_text() == run["after"]


def test_its_program_prints_the_same(lanerng):
    printed = subprocess.check_output(Path(lanerng.path).parent / "release_1_program", text=True)
    assert printed == (STORED / "program.txt").read_text()
