"""What earlier releases stored opens, and goes on with the values that they gave."""

import json
from pathlib import Path

import pytest

STORED = Path(__file__).parent.parent / "compatibility"
RUNS = [
    run for n in (1, 3) for run in json.loads((STORED / f"release_{n}/states.json").read_text())
]


@pytest.mark.parametrize("run", RUNS)
def test_a_saved_state_goes_on_as_it_did(lanerng, run):
    Path("state").write_text(run["state"])
    found = lanerng.out(f"generate {run['flags']} --load-state state --save-state after")
    assert found.decode() == run["values"]
    assert Path("after").read_text() == run["after"]
