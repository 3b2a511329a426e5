import json
from pathlib import Path

LINES = (Path(__file__).parent.parent / "golden_hashes.txt").read_text().splitlines()


def test_every_hash_is_right_on_every_instruction_set(lanerng):
    report = json.loads(lanerng.out("verify --json"))
    checked = {result["path"]: result["checked"] for result in report["results"]}
    assert report["ok"]
    assert checked["scalar"] == len(LINES)
    assert checked["2 threads"] > 0
    assert checked["one value at a time"] > 0


def test_one_wrong_hash_fails_every_path_that_has_it(lanerng):
    key = "philox/normal/f32"
    changed = [f"{key} 123" if line.startswith(key + " ") else line for line in LINES]
    Path("hashes.txt").write_text("\r\n".join(changed), encoding="utf-16")
    result = lanerng.run("verify --hashes hashes.txt")
    rows = result.stdout.decode().split("\n\n")[0].splitlines()[1:]
    assert result.returncode == 1
    assert {row.split()[-1] for row in rows[::2]} == {"1"}
    assert {row.strip() for row in rows[1::2]} == {key}


def test_another_releases_list_is_checked_on_the_cases_that_both_have(lanerng):
    Path("hashes.txt").write_text("\n".join([*LINES[:6], "later/normal/f64 123"]))
    result = lanerng.run("verify --json --hashes hashes.txt")
    report = json.loads(result.stdout)
    assert result.returncode == 0
    assert report["ok"]
    assert report["results"][0]["checked"] == 6
    assert f"6 of this version's {len(LINES)} cases, and for 1 others" in result.stderr.decode()


def test_a_damaged_file_of_hashes_is_refused(lanerng):
    Path("hashes.txt").write_text("philox/normal/f32 12x")
    assert "must be followed by its hash" in lanerng.error("verify --hashes hashes.txt")
    Path("hashes.txt").write_text("philox/normal/f32 12\nphilox/normal/f32 13")
    assert "two hashes for" in lanerng.error("verify --hashes hashes.txt")
    Path("hashes.txt").write_text("later/normal/f64 12")
    assert "no hash for any case" in lanerng.error("verify --hashes hashes.txt")
