"""lanerng-mpi and integration over ranks, under Open MPI's mpirun on this machine."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

BIN = Path(os.environ["LANERNG"]).parent
pytestmark = pytest.mark.skipif(not (BIN / "lanerng-mpi").exists(), reason="built without MPI")

ENVIRONMENT = {
    **os.environ,
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
}


def argv(ranks, line, program="lanerng-mpi"):
    return ["mpirun", "-n", str(ranks), BIN / program, *line.split()]


def run(command):
    return subprocess.run(command, env=ENVIRONMENT, capture_output=True, timeout=200, check=False)


@pytest.mark.parametrize("ranks", [1, 2, 3, 5])
@pytest.mark.parametrize(
    "flags",
    [
        "normal -n 2500002",
        "normal -n 2 --format raw",
        "normal --method polar -n 3000001 --dtype f32",
        "normal -n 7x301x1001 --dtype f16",
        "binomial --trials 200 -n 3000001 --dtype uint8",
        "poisson --mean 50 -n 3 --skip-values 1001",
        "normal -n 9 --skip-values 1e15",
        "normal -n 7x300 --substream-per-column --substream 1",
    ],
)
def test_the_file_and_the_state_are_those_of_one_process(lanerng, ranks, flags):
    lanerng.out("generate normal -n 1 --r-seed 1 --save-state start")  # With a pair open.
    line = f"generate {flags} --load-state start"
    lanerng.out(f"{line} -o one.npy --save-state one.state")
    result = run(argv(ranks, f"{line} -o all.npy --save-state all.state"))
    assert result.returncode == 0, result.stderr
    files = lanerng.files()
    assert files.keys() == {"start", "one.npy", "one.state", "all.npy", "all.state"}
    assert files["all.npy"] == files["one.npy"]
    assert files["all.state"] == files["one.state"]


@pytest.mark.parametrize(
    ("engine", "flags"),
    [
        ("xoshiro-32", "lognormal -n 2500002 --dtype f32"),
        ("xoshiro-32", "uniform -n 2500001"),
        ("philox-32", "gamma --shape 2.5 -n 2500001 --dtype f32"),
        ("philox-32", "normal -n 7x300 --dtype f32 --substream-per-column --substream 1"),
    ],
)
def test_ranks_may_start_halfway_through_a_word(lanerng, engine, flags):
    lanerng.out(f"generate uniform --engine {engine} -n 1 --dtype f32 --seed 1 --save-state start")
    line = f"generate {flags} --load-state start"
    lanerng.out(f"{line} -o one.npy --save-state one.state")
    result = run(argv(3, f"{line} -o all.npy --save-state all.state"))
    assert result.returncode == 0, result.stderr
    files = lanerng.files()
    assert (files["all.npy"], files["all.state"]) == (files["one.npy"], files["one.state"])


@pytest.mark.parametrize(
    "flags", ["normal --engine sobol -n 262144x13", "dirichlet --alpha 1,2,3 -n 400001"]
)
def test_whole_rows_are_those_of_one_process(lanerng, flags):
    lanerng.out(f"generate {flags} --seed 3 -o one.npy --save-state one.state")
    result = run(argv(3, f"generate {flags} --seed 3 -o all.npy --save-state all.state"))
    assert result.returncode == 0, result.stderr
    files = lanerng.files()
    assert (files["all.npy"], files["all.state"]) == (files["one.npy"], files["one.state"])


def test_all_ranks_use_the_one_seed_that_is_printed(lanerng):
    seed = (
        run(argv(3, "generate uniform -n 99 -o a.raw"))
        .stderr.decode()
        .split("--seed ")[1]
        .split()[0]
    )
    assert Path("a.raw").read_bytes() == lanerng.out(
        f"generate uniform -n 99 --format raw --seed {seed}"
    )


@pytest.mark.parametrize("ranks", [1, 2, 3, 5])
def test_integration_gives_the_bits_of_one_process(ranks):
    result = run(argv(ranks, "", "mpi_tests"))
    assert result.returncode == 0, result.stdout
    assert result.stdout.count(b"PASSED") == ranks


def test_the_langevin_example_is_the_same_on_one_rank_and_on_three():
    one, three = (run(argv(ranks, "", "langevin")) for ranks in (1, 3))
    assert (one.returncode, three.returncode) == (0, 0), one.stdout + three.stderr
    assert one.stdout.count(b"variance") == 10
    assert one.stdout == three.stdout


def test_a_bad_argument_is_reported_once(lanerng):
    result = run(argv(3, "generate normal --stddev -1 -n 5 -o a.npy"))
    assert (result.returncode, result.stderr.count(b"stddev must be")) == (2, 1)
    assert not lanerng.files()


def test_a_rank_that_fails_ends_the_job_and_spares_the_old_file(lanerng):
    Path("a.npy").write_text("old")
    line = "generate normal -n 3e7 --seed 1 -o a.npy"
    limited = ["-n", "1", "prlimit", "--fsize=100000000", BIN / "lanerng-mpi", *line.split()]
    result = run([*argv(1, line), ":", *limited])
    assert result.returncode != 0
    assert b"rank 1: lanerng: cannot write a.npy" in result.stderr
    assert lanerng.files() == {"a.npy": b"old"}


@pytest.mark.parametrize("victim", [0, 1])
def test_a_killed_rank_ends_the_job_with_no_file(lanerng, victim):
    line = "generate beta --a 0.5 --b 0.5 --isa scalar -n 6e7 --dtype f32 --seed 1 -o a.npy"
    with subprocess.Popen(argv(2, line), env=ENVIRONMENT, stderr=subprocess.DEVNULL) as job:
        while not list(Path().glob(".*.part")) and job.poll() is None:
            time.sleep(0.01)
        ranks = subprocess.check_output(["pgrep", "-P", str(job.pid)]).split()
        os.kill(int(ranks[victim]), signal.SIGKILL)
    assert job.returncode != 0
    assert not Path("a.npy").exists()


@pytest.mark.parametrize(
    ("flags", "stripes"), [("", "3"), ("--stripes 40", "40"), ("--stripes 0", "unset")]
)
def test_the_file_is_created_through_mpi_io_with_a_hint_for_its_stripes(lanerng, flags, stripes):
    command = argv(3, f"generate uniform -n 99 --seed 1 -o a.npy {flags}")
    result = run([command[0], "-x", f"LD_PRELOAD={BIN / 'libmpi_open_spy.so'}", *command[1:]])
    assert result.stderr.decode() == f"created with stripes {stripes}\n"
    assert lanerng.files().keys() == {"a.npy"}


@pytest.mark.parametrize("io", ["ompio", "^ompio"])  # The other is ROMIO, which MPICH uses.
def test_a_path_may_have_a_colon(lanerng, io):
    Path("run-12:30").mkdir()
    line = "generate normal -n 1000 --seed 1 -o"
    lanerng.out(f"{line} one.npy")
    mpirun, *rest = argv(2, f"{line} run-12:30/x:1.npy --save-state s")
    assert run([mpirun, "--mca", "io", io, *rest]).returncode == 0
    assert Path("run-12:30/x:1.npy").read_bytes() == Path("one.npy").read_bytes()
    assert Path("s").exists()
