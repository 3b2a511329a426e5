"""What differs most between systems: names, pipes, threads, and files that appear whole.

Under Wine, LANERNG_EXE names the Windows program that LANERNG starts.
"""

import io
import json
import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

LINE = "generate uniform --seed 1"
EXE = os.environ.get("LANERNG_EXE")
on_windows = pytest.mark.skipif(not EXE, reason="only for the Windows command, under Wine")


def in_cmd(line):
    """Runs a line in Windows' own shell, whose pipes and redirections are not Linux's."""
    program = "Z:" + EXE.replace("/", "\\")
    Path("line.bat").write_text("@" + line.replace("lanerng", f'"{program}"'))
    result = subprocess.run(["wine", "cmd", "/c", "line.bat"], capture_output=True, timeout=120)
    Path("line.bat").unlink()
    return result


@pytest.mark.parametrize("name", ["données", "乱数", "λ🎲"])
def test_names_that_are_not_ascii_are_written_and_read(lanerng, name):
    Path(name).mkdir()
    stem = f"{name}/{name}"
    Path(f"{stem}.csv").write_text(f"label,weight\n{name},1\n", encoding="utf-8")
    lanerng.out(f"{LINE} -n 500 -o {stem}.npy --save-state {stem}.json")
    rest = lanerng.out(f"generate uniform -n 2 --load-state {stem}.json")
    assert rest == lanerng.out(f"{LINE} -n 2 --skip 500")
    assert np.load(f"{stem}.npy").shape == (500,)
    lanerng.out(f"check {stem}.npy --against uniform --plot {stem}.svg")
    labels = lanerng.out(f"generate discrete --table {stem}.csv --labels -n 1 --seed 1")
    assert labels.decode() == f'"{name}"\n'
    assert sorted(os.listdir(name)) == [f"{name}.{end}" for end in ("csv", "json", "npy", "svg")]
    assert f"{stem}x.npy" in lanerng.error(f"check {stem}x.npy --against uniform")


def test_a_path_of_over_260_characters_works(lanerng):
    folder = Path(*["a" * 100] * 3)
    folder.mkdir(parents=True)
    lanerng.out(f"{LINE} -n 500 -o {folder}/x.npy")
    lanerng.out(f"check {folder}/x.npy --against uniform")
    assert os.listdir(folder) == ["x.npy"]


def test_a_pipe_carries_every_byte_both_ways(lanerng):
    data = lanerng.out(f"{LINE} -n 1e5 --format npy")
    assert all(part in data for part in (b"\r\n", b"\x1a"))  # Windows changes these in text.
    lanerng.out(f"{LINE} -n 1e5 -o x.npy")
    assert data == Path("x.npy").read_bytes()
    assert json.loads(lanerng.out("check - --against uniform --json", input=data))["count"] == 10**5
    assert b"\r" not in lanerng.out(f"{LINE} -n 3")


def test_an_array_in_fortran_order_goes_through_a_temporary_file(lanerng):
    values = np.random.default_rng(1).random((300, 7))
    reports = []
    for array in (values, np.asfortranarray(values)):
        np.save(data := io.BytesIO(), array)
        reports.append(lanerng.out("check - --against uniform --json", input=data.getvalue()))
    assert reports[0] == reports[1]


@pytest.mark.parametrize("what", ["gamma --shape 2", "gamma --shape 2 --method inversion"])
def test_threads_change_no_byte(lanerng, what):
    line = f"generate {what} --seed 1 -n 3e6 --format raw --threads"
    assert lanerng.out(f"{line} 1") == lanerng.out(f"{line} 5") == lanerng.out(f"{line} 0")


def test_a_killed_run_leaves_the_old_file(lanerng):
    Path("out.csv").write_text("old")
    argv = lanerng.argv("generate normal -n 1e10 -o out.csv --save-state s")
    with subprocess.Popen(argv, stderr=subprocess.PIPE) as process:
        assert b"--seed" in process.stderr.readline()  # Both drafts are open by now.
        time.sleep(0.2)
        process.terminate()
    deadline = time.monotonic() + 10  # Wine's server deletes the drafts a moment later.
    while os.listdir() != ["out.csv"] and time.monotonic() < deadline:
        time.sleep(0.05)
    assert lanerng.files() == {"out.csv": b"old"}


def test_a_failure_midway_leaves_the_old_file_and_success_replaces_it(lanerng):
    Path("a.npy").write_text("old")
    line = "generate normal --method polar --engine lehmer --seed 1 --substream 1 -o a.npy -n"
    assert "out of draws" in lanerng.error(f"{line} 99000", status=1)
    assert "No space left" in lanerng.error(f"{LINE} -n 1e17 -o a.npy", status=1)
    lanerng.out(f"{line} 10")
    assert (os.listdir(), np.load("a.npy").shape) == (["a.npy"], (10,))


def test_a_finished_file_that_cannot_take_its_place_is_kept(lanerng):
    argv = lanerng.argv("generate normal -n 2e7 -o out.csv")
    with subprocess.Popen(argv, stderr=subprocess.PIPE) as process:
        assert b"--seed" in process.stderr.readline()  # The draft is open by now.
        Path("out.csv").mkdir()
        message = process.stderr.read().decode()
    (kept,) = set(os.listdir()) - {"out.csv"}
    assert process.returncode == 1
    assert message.strip().endswith(kept)
    assert Path(kept).read_bytes().count(b"\n") >= 2e7


def test_a_bad_path_is_refused_before_any_work(lanerng):
    Path("folder.npy").mkdir()
    assert "Is a directory" in lanerng.error(f"{LINE} -n 1e9 -o folder.npy")
    assert "cannot write missing/a.npy" in lanerng.error(f"{LINE} -n 1e9 -o missing/a.npy")


def test_a_reader_that_leaves_ends_the_run_quietly(lanerng):
    argv = lanerng.argv(f"{LINE} -n inf")
    with subprocess.Popen(argv, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


@on_windows
def test_the_shells_pipes_and_redirections_are_binary(lanerng):
    in_cmd(f"lanerng {LINE} -n 1e5 --format npy > x.npy")
    assert Path("x.npy").read_bytes() == lanerng.out(f"{LINE} -n 1e5 --format npy")
    check = "lanerng check - --against uniform --json"
    for line in (f"{check} < x.npy", f"lanerng {LINE} -n 1e5 --format npy | {check}"):
        assert json.loads(in_cmd(line).stdout)["count"] == 10**5


@on_windows
def test_nul_is_a_device_and_backslashes_part_folders(lanerng):
    Path("sub").mkdir()
    assert lanerng.out(f"{LINE} -n 10 -o nul") == b""
    lanerng.out(rf"{LINE} -n 10 -o sub\..\sub\x.npy")
    assert (os.listdir(), os.listdir("sub")) == (["sub"], ["x.npy"])
    assert "cannot write a?.npy" in lanerng.error(f"{LINE} -n 10 -o a?.npy")


@on_windows
def test_names_that_differ_in_case_are_the_same_file(lanerng):
    Path("é.csv").write_text("1,2\n3,4\n")
    assert "the same file" in lanerng.error("generate discrete --table é.csv -n 5 -o É.CSV")
    assert "the same file" in lanerng.error(f"{LINE} -n 5 -o new.npy --save-state NEW.npy")


@on_windows
def test_a_file_that_another_program_holds_is_refused_at_once(lanerng):
    Path("held.csv").write_text("old")
    result = in_cmd(f"lanerng {LINE} -n 1e10 -o held.csv >> held.csv")
    assert b"cannot write held.csv: Sharing violation" in result.stderr
    assert lanerng.files() == {"held.csv": b"old"}
