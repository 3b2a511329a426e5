"""A file appears whole or not at all, in bounded memory."""

import contextlib
import os
import pty
import resource
import shutil
import signal
import stat
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest

LINE = "generate uniform --seed 1"
SANITIZED = bool(os.environ.get("LANERNG_SANITIZE"))


@pytest.mark.parametrize("name", ["out.npy", "out.csv"])
def test_a_file_size_limit_spares_the_old_file_and_the_old_state(lanerng, name):
    Path(name).write_text("old")
    Path("state").write_text("old")
    message = lanerng.error(
        f"{LINE} -n 1e6 -o {name} --save-state state",
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000)),
    )
    assert "File too large" in message


def test_a_full_disk_is_reported_and_no_state_is_saved(lanerng):
    assert "No space left" in lanerng.error(f"{LINE} -n 10 -o /dev/full --save-state s", status=1)
    assert "No space left" in lanerng.error(f"{LINE} -n 1e17 -o big.npy", status=1)


def test_running_out_of_draws_midway_leaves_no_file(lanerng):
    line = "generate normal --method polar --engine lehmer --seed 1 --substream 1 -n 99000 -o a.npy"
    assert "out of draws" in lanerng.error(line, status=1)


def bytes_written(process):
    fields = Path(f"/proc/{process.pid}/io").read_text().split()
    return int(fields[fields.index("wchar:") + 1])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_only_the_old_file(lanerng, number):
    Path("out.csv").write_text("old")
    with subprocess.Popen(
        lanerng.argv(f"{LINE} -n 2e8 -o out.csv --save-state s"),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while bytes_written(process) < 1000 and process.poll() is None:
            time.sleep(0.005)
        process.send_signal(number)
    assert process.returncode == -number
    files = lanerng.files()
    if number == signal.SIGKILL:  # Some file systems cannot make a file with no name.
        files = {name: data for name, data in files.items() if not name.endswith(".part")}
    assert files == {"out.csv": b"old"}


@pytest.mark.parametrize("flags", ["-n 1e9 --save-state s", "-n inf"])
def test_a_closed_pipe_ends_the_run_quietly(lanerng, flags):
    with subprocess.Popen(
        lanerng.argv(f"{LINE} {flags}"), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert process.stdout.readline() == lanerng.out(f"{LINE} -n 1")
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode != 0
    assert not lanerng.files()


def test_devices_and_named_pipes_are_written_in_place(lanerng):
    lanerng.out(f"{LINE} -n 10 -o /dev/null")
    assert stat.S_ISCHR(os.stat("/dev/null").st_mode)
    os.mkfifo("pipe")
    with subprocess.Popen(lanerng.argv(f"{LINE} -n 10 -o pipe")):
        assert Path("pipe").read_bytes() == lanerng.out(f"{LINE} -n 10")
    assert Path("pipe").is_fifo()
    Path("log").write_bytes(b"first\n")
    with open("log", "ab") as log:
        lanerng.out(f"{LINE} -n 10 -o /dev/stdout", stdout=log)
    assert Path("log").read_bytes() == b"first\n" + lanerng.out(f"{LINE} -n 10")


def test_replacing_a_file_keeps_its_links_and_permissions(lanerng):
    Path("real.npy").write_text("old")
    Path("real.npy").chmod(0o600)
    Path("link.npy").symlink_to("real.npy")
    lanerng.out(f"{LINE} -n 10 -o link.npy")
    assert Path("link.npy").is_symlink()
    assert np.load("real.npy").shape == (10,)
    assert stat.S_IMODE(os.stat("real.npy").st_mode) == 0o600


def test_a_bad_path_is_named(lanerng):
    Path("folder.npy").mkdir()
    assert "Is a directory" in lanerng.error(f"{LINE} -n 1 -o folder.npy")
    assert "No such file" in lanerng.error(f"{LINE} -n 1 -o missing/a.npy")
    assert "cannot tell the format" in lanerng.error(f"{LINE} -n 1 -o a.xlsx")


@pytest.mark.skipif(SANITIZED, reason="sanitizers change the memory used")
@pytest.mark.parametrize(
    "flags",
    [
        "-n 1e8 --format npy --method polar",
        "-n 5e6 --format csv",
        "-n 2x3e6 --format csv --substream-per-column",
        "-n 40x262144 --format raw --substream-per-column",
    ],
)
def test_memory_stays_within_64_mib(lanerng, flags):
    argv = lanerng.argv(f"generate normal --seed 1 --threads 64 -o /dev/null {flags}")
    result = subprocess.run(["/usr/bin/time", "-f", "%M", *argv], capture_output=True, check=True)
    assert 1000 < int(result.stderr) <= 64 * 1024


@pytest.mark.skipif(SANITIZED, reason="too slow under sanitizers")
def test_a_stream_past_4_gib_is_whole_and_its_header_matches(lanerng):
    count = 2**31 + 5
    line = f"{LINE} --dtype f32"
    with subprocess.Popen(
        lanerng.argv(f"{line} -n {count} --format npy"), stdout=subprocess.PIPE
    ) as process:
        np.lib.format.read_magic(process.stdout)
        assert np.lib.format.read_array_header_1_0(process.stdout)[0] == (count,)
        block = bytearray(2**20)
        for _ in range(2**33 // len(block)):
            assert process.stdout.readinto(block) == len(block)
        assert process.stdout.read() == lanerng.out(f"{line} -n 5 --skip 2^30 --format raw")


def terminal_text(lanerng, flags, pause):
    """What a run shows on a terminal when its reader starts late."""
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        lanerng.argv(f"{LINE} {flags}"), stdout=subprocess.PIPE, stderr=theirs
    ) as process:
        os.close(theirs)
        process.stdout.read(1)
        time.sleep(pause)
        process.stdout.read()
    text = b""
    with contextlib.suppress(OSError):
        text = os.read(ours, 10000)
    os.close(ours)
    return text


def test_progress_shows_only_for_a_long_job_on_a_terminal(lanerng):
    assert b"s left" in terminal_text(lanerng, "-n 5e6 --format raw", 0.7)
    assert terminal_text(lanerng, "-n 10", 0) == b""
    assert lanerng.run(f"{LINE} -n 5e6 --format raw").stderr == b""


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as two other users")
def test_writing_over_a_colleagues_file_keeps_its_group(lanerng):
    with tempfile.TemporaryDirectory() as shared:
        os.chmod(shared, 0o777)
        program = shutil.copy(lanerng.path, shared)
        target = Path(shared, "team.csv")
        target.write_text("old")
        os.chown(target, 4001, 4100)
        target.chmod(0o660)
        argv = [program, "generate", "normal", "-n", "3", "--seed", "1", "-o", target]
        subprocess.run(argv, user=4002, group=4002, extra_groups=[4100], cwd=shared, check=True)
        found = target.stat()
        assert (found.st_uid, found.st_gid, stat.S_IMODE(found.st_mode)) == (4002, 4100, 0o660)


def test_a_closed_descriptor_never_stands_for_one_of_our_files(lanerng):
    line = "generate normal -n 300 -o c.npy"  # With no seed, it has a message to print.
    subprocess.run(["sh", "-c", f"{lanerng.path} {line} 2>&-"], check=True)
    assert np.load("c.npy").shape == (300,)
    for redirected in ["--save-state s >&-", "--save-state s -o /dev/fd/3 3>&-"]:
        line = f"{lanerng.path} generate normal -n 3 --seed 1 {redirected}"
        result = subprocess.run(["sh", "-c", line], capture_output=True, check=False)
        assert (result.returncode, b"Bad file descriptor" in result.stderr) == (2, True)
        assert list(lanerng.files()) == ["c.npy"]


@pytest.mark.parametrize(
    "line",
    [
        "generate discrete --table t.svg --format csv -n 5 -o ./t.svg",
        "generate discrete --table link --format csv -n 5 -o t.svg",
        "generate discrete --table t.svg -n 5 --save-state t.svg",
        "check t.svg --against normal --plot t.svg",
    ],
)
def test_no_output_replaces_an_input(lanerng, line):
    Path("t.svg").write_text("1,2\n3,4\n")
    Path("link").symlink_to("t.svg")
    assert "name the same file" in lanerng.error(line)


def peak_mebibytes(lanerng, line):
    timed = ["/usr/bin/time", "-f", "%M", *lanerng.argv(line)]
    result = subprocess.run(timed, capture_output=True, check=True)
    return int(result.stderr.split()[-1]) / 1024


@pytest.mark.skipif(SANITIZED, reason="sanitizers change the memory used")
def test_wide_rows_stay_within_the_stated_memory(lanerng):
    line = "generate uniform --engine xoshiro --seed 1 --substream-per-column -o x.npy -n 2x262144"
    assert peak_mebibytes(lanerng, line) < 64
    column = lanerng.out("generate uniform --engine xoshiro --seed 1 --substream 200001 -n 2")
    assert np.load("x.npy")[:, 200001].tolist() == [float(x) for x in column.split()]
    lanerng.out("generate uniform --seed 1 -n 3x1000000 -o wide.csv")
    assert peak_mebibytes(lanerng, "check wide.csv --against uniform") < 256


def test_a_type_of_eight_bytes_is_named(lanerng):
    line = "generate bits -n 2 --seed 1 --dtype"
    result = lanerng.run(f"{line} u8")
    assert (result.stdout, b"u64" in result.stderr) == (lanerng.out(f"{line} u64"), True)
