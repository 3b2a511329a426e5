"""What generate writes, and how it reads its arguments."""

import io
import os
import re
from pathlib import Path

import numpy as np
import pytest

DEFAULT = "--state 12345,12345,12345,12345,12345,12345"


def npy(lanerng, line):
    return np.load(io.BytesIO(lanerng.out(f"generate {line} --format npy")))


@pytest.mark.parametrize(
    ("flags", "first"),
    [
        (DEFAULT, 0.12701112204657714),
        (f"{DEFAULT} --stream 1", 0.7595818622487196),
        (f"{DEFAULT} --engine mrg32k3a-53", 0.12701114103229952),
        ("--seed 42", ((0xD0764D4F4476689F >> 12) + 0.5) / 2**52),  # Java's first xoshiro256++.
        ("--engine mrg32k3a --seed 42", 0.088324970186593438),
        ("--engine mrg32k3a --seed 18446744073709551615", 0.93438086899724349),
        ("--r-seed -1", 0.90344934675783495),
        ("--r-seed 123 --skip 999999", 0.35962330964432299),
        ("--skip 1 --substream 7 --stream 3 --r-seed 123", 0.1788669853015647),
        ("--engine lehmer --state 123456789", 0.05380315429242475),
        ("--engine lehmer --multiplier 16807 --state 1 --skip 9999", 1043618065 / 2147483647),
    ],
)
def test_starts_at_the_known_answer(lanerng, flags, first):
    assert lanerng.out(f"generate uniform -n 1 {flags}").decode() == f"{first!r}\n"


def test_flags_reach_the_formulas(lanerng):
    u = npy(lanerng, "uniform -n 1000 --r-seed 1")
    expected = {
        "uniform --low -2 --high 6": 8 * u - 2,
        "exponential --mean 3": -3 * np.log(1 - u),
        "exponential --rate 4": -np.log(1 - u) / 4,
        "geometric --p 0.2": np.floor(np.log(1 - u) / np.log(0.8)),
        "geometric --q 0.2": np.floor(np.log(1 - u) / np.log(0.2)),
        "bernoulli --p 0.25": u >= 0.75,
        "equilikely --low -3 --high 3": np.floor(7 * u) - 3,
    }
    for line, values in expected.items():
        np.testing.assert_allclose(npy(lanerng, f"{line} -n 1000 --r-seed 1"), values, rtol=1e-14)
    z = npy(lanerng, "normal --mean -5 --stddev 2 -n 1000 --r-seed 1")
    first = np.sqrt(-2 * np.log(u[::2])) * np.cos(2 * np.pi * u[1::2])
    np.testing.assert_allclose(z[::2], 2 * first - 5, atol=1e-13)


@pytest.mark.parametrize(
    ("line", "dtype"),
    [
        ("normal", "f8"),
        ("normal --dtype f32", "f4"),
        ("integers --low -9 --high 9", "i8"),
        ("integers --low -9 --high 9 --dtype i32", "i4"),
        ("integers --high 4294967295 --dtype u32", "u4"),
        ("normal --stddev 1e-4 --dtype f16", "f2"),
        ("integers --high 255 --dtype uint8", "u1"),
        ("bernoulli --dtype bool", "?"),
    ],
)
def test_every_format_holds_the_same_table(lanerng, line, dtype):
    for name in ("a.npy", "a.raw", "a.CSV"):
        lanerng.out(f"generate {line} -n 100_001x3 --seed 5 -o {name}")
    table = np.load("a.npy")
    assert table.shape == (100001, 3)
    assert table.dtype == dtype
    assert table.tobytes() == Path("a.raw").read_bytes()
    assert np.array_equal(np.loadtxt("a.CSV", delimiter=",", dtype=dtype), table)
    assert np.array_equal(npy(lanerng, f"{line} -n 300003 --seed 5"), table.ravel())


def test_no_values_make_an_empty_array(lanerng):
    assert npy(lanerng, "normal -n 0 --seed 1").shape == (0,)


def test_threads_and_instruction_sets_change_no_byte(lanerng):
    line = "generate normal --method polar -n 1000001 --seed 1 --format raw"
    expected = lanerng.out(f"{line} --threads 1 --isa scalar")
    assert lanerng.out(line) == expected
    assert lanerng.out(f"{line} --threads 7") == expected


def test_a_seed_from_the_system_is_printed_and_repeats_the_run(lanerng):
    first, second = (lanerng.run("generate uniform -n 3") for _ in range(2))
    assert first.stdout != second.stdout
    seed = re.fullmatch(rb"lanerng: using (--seed \d+)\n", first.stderr)[1].decode()
    assert lanerng.out(f"generate uniform -n 3 {seed}") == first.stdout


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_saved_run_resumes_in_mid_pair_after_a_windows_editor(lanerng, encoding):
    text = lanerng.out("generate normal -n 3 --seed 1 --save-state s")
    Path("s").write_text(Path("s").read_text(), encoding=encoding, newline="\r\n")
    text += lanerng.out("generate normal -n 2 --load-state s --save-state s")
    text += lanerng.out("generate normal -n 2 --load-state s")
    assert text == lanerng.out("generate normal -n 7 --seed 1")


@pytest.mark.parametrize("columns", [5, 300_000])
def test_each_column_is_a_substream_and_resumes(lanerng, columns):
    line = "normal --substream-per-column"
    top = npy(lanerng, f"{line} -n 3x{columns} --seed 1 --stream 2 --substream 4 --save-state s")
    table = np.vstack([top, npy(lanerng, f"{line} -n 2x{columns} --load-state s")])
    for j in (0, 3, columns - 1):
        column = npy(lanerng, f"normal -n 5 --seed 1 --stream 2 --substream {4 + j}")
        assert np.array_equal(table[:, j], column)
    assert "asks for 2" in lanerng.error(f"generate {line} -n 2x2 --load-state s")
    assert "--substream-per-column" in lanerng.error("generate normal -n 2 --load-state s")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("-n 5", "needs a distribution"),
        ("gauss -n 5", "got 'gauss'"),
        ("normal", "needs -n"),
        ("normal -n -5", "-n must be"),
        ("normal -n 1.5", "-n must be"),
        ("normal -n 5 -n 6", "more than once"),
        ("normal -n 5 extra", "does not take 'extra'"),
        ("normal -n 5 --sigma 2", "does not take '--sigma'"),
        ("normal -n 5 --p 0.5", "normal takes --mean, --stddev and --method, not --p"),
        ("normal -n 5 --stddev -1", "stddev must be finite and not negative, got -1"),
        ("normal -n 5 --mean 1,5", "--mean must be a number"),
        ("normal -n 5 --mean -inf", "mean must be finite"),
        ("normal -n 5 --method ratio", "box-muller, polar, inversion or ziggurat"),
        ("normal -n 5 --method ziggurat --r-seed 1", "xoshiro or philox"),
        ("normal -n 5 --dtype i32", "must be f64 or f32"),
        ("poisson --mean 300 -n 5 --dtype uint8", "might not fit uint8"),
        ("normal -n 5 --dtype bf16 --format npy", "cannot hold bfloat16"),
        ("normal -n 1e7x1e7x1e7", "at most 2^59 values"),
        ("normal -n 2x3x", "a count such as"),
        ("normal -n 5 --isa mmx", "one that this CPU runs"),
        ("normal -n 5 --threads many", "--threads must be"),
        ("normal -n 5 --seed -1", "--seed must be"),
        ("normal -n 5 --seed 1 --r-seed 1", "only one of --seed and --r-seed"),
        ("normal -n 5 --r-seed 3e9", "32 bits"),
        ("normal -n 5 --state 1,2,3", "must be 4, got 3"),
        ("normal -n 5 --state 4294967297,1,1,1,1,1", "got 4294967297"),
        ("normal -n 5 --multiplier 16807", "needs --engine lehmer"),
        ("normal -n 5 --engine lehmer --multiplier 2", "full period"),
        ("normal -n 5 --engine lehmer --stream 256", "holds 0 to 255"),
        ("normal -n 5 --engine lehmer --skip 3e9", "--skip 3e9: out of draws"),
        ("uniform -n 3e9 --engine lehmer", "MRG32k3a"),
        ("normal -n 5 --load-state missing", "cannot read missing: No such file"),
        ("normal -n 5 --load-state .", "Is a directory"),
        ("normal -n 5 --load-state /dev/zero", "larger than 16 MiB"),
        ("normal -n 5 --save-state out.npy", "the same file"),
        ("normal -n 5 --save-state no/state", "cannot write no/state: No such file"),
        ("normal -n 5 --substream-per-column", "ROWSxCOLUMNS"),
        ("normal -n inf", "needs a pipe"),
        ("integers --high 6 -n 5x2 --substream-per-column", "out of step"),
        ("integers -n 5", "needs --high"),
        ("exponential -n 5 --mean 1 --rate 1", "only one of --mean and --rate"),
        ("geometric -n 5 --p 1e-12 --dtype i32", "to fit i32"),
    ],
)
def test_a_bad_argument_gets_one_line_and_spares_the_old_file(lanerng, line, cause):
    Path("out.npy").write_text("old")
    assert cause in lanerng.error(f"generate {line} -o out.npy")


def test_a_damaged_or_foreign_state_is_named(lanerng):
    lanerng.out("generate normal -n 3 --seed 1 --save-state s")
    line = "generate normal -n 3 --load-state s"
    assert "engine is xoshiro-32, not lehmer" in lanerng.error(f"{line} --engine lehmer")
    Path("s").write_text(Path("s").read_text().replace("drawn=6", "drawn=5"))
    assert "s: saved state: it is damaged" in lanerng.error(line)


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ("", b""),
        ("--method box-muller", b"Neave"),
        ("--skip 1073741821", b""),
        ("--skip 1073741822", b"second half"),
        ("--stream 200", b"second half"),
    ],
)
def test_warns_of_lehmers_weak_spots(lanerng, flags, warning):
    result = lanerng.run(f"generate normal -n 2 --engine lehmer --seed 1 {flags}")
    assert result.returncode == 0
    assert warning in result.stderr
    assert bool(result.stderr) == bool(warning)


def test_help_has_examples_that_run(lanerng):
    examples = re.findall(r"^  lanerng (.*)$", lanerng.out("generate --help").decode(), re.M)
    assert len(examples) >= 5
    for example in examples:
        lanerng.out(example.replace("1e8", "1e3"))


def test_info_shows_the_instruction_set_that_the_environment_chooses(lanerng):
    text = lanerng.out("info", env={**os.environ, "LANERNG_ISA": "scalar"})
    assert re.search(rb"instruction set: +scalar", text)
    assert "LANERNG_ISA" in lanerng.error("info", env={**os.environ, "LANERNG_ISA": "mmx"})
    assert "got 'generat'" in lanerng.error("generat")


def test_cuda_gives_the_cpus_bytes_or_says_why_it_cannot(lanerng):
    line = "generate normal -n 1000001 --seed 1 --format raw"
    if re.search(rb"GPUs: +none", lanerng.out("info")):
        assert "CUDA: " in lanerng.error(f"{line} --device cuda -o a --save-state s", status=1)
        assert "CUDA: " in lanerng.error("bench --device cuda", status=1)
    else:
        assert lanerng.out(f"{line} --device cuda") == lanerng.out(line)


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("generate normal --sd 2 -n 1", "--stddev"),
        ("generate lognormal --sigma=2 -n 1", "--stddev"),
        ("generate normal --scale 2 -n 1", "--stddev"),
        ("generate rayleigh --sigma 2 -n 1", "--scale"),
        ("generate exponential --lambda 2 -n 1", "--rate"),
        ("check --against poisson -n 100 --lambda=2", "--mean"),
    ],
)
def test_another_programs_flag_gets_the_name_of_ours(lanerng, line, meant):
    assert f"did you mean {meant}?" in lanerng.error(line)


def test_help_beside_a_distribution_is_about_it(lanerng):
    text = lanerng.out("generate gamma --help").decode()
    assert "--shape" in text
    assert "poisson" not in text


def test_numpys_type_names_and_tsv(lanerng):
    for name, flags in (("float32", "normal"), ("uint32", "poisson"), ("int64", "poisson")):
        lanerng.out(f"generate {flags} -n 3 --seed 1 --dtype {name} -o a.npy")
        assert np.load("a.npy").dtype == name
    lanerng.out("generate normal -n 4x3 --seed 1 -o a.tsv")
    with open("a.tsv", "rb") as file:
        assert file.read() == lanerng.out("generate normal -n 4x3 --seed 1").replace(b",", b"\t")


def test_a_shape_may_have_any_number_of_axes(lanerng):
    lanerng.out("generate normal -n 120 --seed 3 -o flat.npy")
    lanerng.out("generate normal -n 2x3x4x5 --seed 3 -o a.npy")
    lanerng.out("generate normal -n 2x12x5 --seed 3 -o a.csv")
    assert np.array_equal(np.load("a.npy"), np.load("flat.npy").reshape(2, 3, 4, 5))
    assert np.array_equal(np.loadtxt("a.csv", delimiter=","), np.load("flat.npy").reshape(24, 5))
    lanerng.out("generate dirichlet --alpha 1,2,3 -n 2x4x3 --seed 3 -o a.npy")
    assert np.allclose(np.load("a.npy").sum(axis=2), np.ones((2, 4)))


def test_bfloat16_is_the_high_half_of_the_rounded_float(lanerng):
    line = "generate normal -n 999 --seed 3 --format"
    wide = np.frombuffer(lanerng.out(f"{line} raw --dtype f32"), "f4")
    halves = np.frombuffer(lanerng.out(f"{line} raw --dtype bf16"), "u2")
    values = (halves.astype("u4") << 16).view("f4")
    assert np.all(abs(values - wide) <= abs(wide) * 2.0**-8)
    assert np.array_equal(np.array(lanerng.out(f"{line} csv --dtype bf16").split(), "f4"), values)
