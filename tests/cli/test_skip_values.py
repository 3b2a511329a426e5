"""--skip-values gives the end of what the command would have written."""

import pytest


@pytest.mark.parametrize(
    ("flags", "skipped", "rest", "whole"),
    [
        ("normal", 7, 10, 17),
        ("normal --engine philox-32 --dtype f32 --skip 3", 1001, 2, 1003),
        ("gamma --shape 0.5", 2500000, 5, 2500005),
        ("normal --method polar", 7, 4, 11),
        ("normal --substream-per-column", 15, "4x5", "7x5"),
        ("normal --engine sobol", 12, "4x3", "8x3"),
        ("dirichlet --alpha 1,2,3", 6, 2, 4),
        ("normal", 7, "1x5", "3x4"),
    ],
)
def test_the_values_and_the_state_are_those_of_the_whole_run(lanerng, flags, skipped, rest, whole):
    line = f"generate {flags} --seed 1 --format raw"
    found = lanerng.out(f"{line} -n {rest} --skip-values {skipped} --save-state rest")
    expected = lanerng.out(f"{line} -n {whole} --save-state whole")
    assert found == expected[skipped * (4 if "f32" in flags else 8) :]
    assert lanerng.files()["rest"] == lanerng.files()["whole"]


def test_a_classic_engine_is_stepped(lanerng):
    line = "generate normal --engine randu --seed 1 --format raw"
    assert lanerng.out(f"{line} -n 4 --skip-values 7") == lanerng.out(f"{line} -n 11")[56:]


def test_a_far_value_is_found_by_a_jump(lanerng):
    line = "generate exponential --seed 1 -n 3"
    assert lanerng.out(f"{line} --skip-values 1e18") == lanerng.out(f"{line} --skip 1e18")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("normal -n 4x5 --substream-per-column --skip-values 7", "whole rows here, of 5 values"),
        ("gamma --shape 2 -n 1 --skip-values 1e13", "cannot be found by a jump"),
        ("uniform --engine lehmer -n 1 --skip-values 3e9", "--skip-values 3e9: out of draws"),
        ("uniform -n 1 --skip-values -1", "--skip-values"),
    ],
)
def test_a_bad_count_is_refused(lanerng, flags, message):
    assert message in lanerng.error(f"generate {flags} --seed 1 -o a.npy")


@pytest.mark.parametrize(
    "line",
    [
        "gamma --shape 2.5",
        "wald",
        "dirichlet --alpha 1,2",
        "bernoulli --p 1e-9 --engine mrg32k3a",
        "gamma --shape 2.5 --engine mt19937",
    ],
)
def test_skip_is_refused_where_a_value_may_take_several_draws(lanerng, line):
    assert "use --skip-values" in lanerng.error(f"generate {line} --seed 1 --skip 1000 -n 1000")


@pytest.mark.parametrize("line", ["uniform", "normal", "normal --engine mrg32k3a"])
def test_skip_counts_doubles(lanerng, line):
    whole = lanerng.out(f"generate {line} --seed 1 -n 20").split()
    assert lanerng.out(f"generate {line} --seed 1 --skip 10 -n 10").split() == whole[10:]


@pytest.mark.parametrize("flags", ["--stream 0", "--substream 0", "--substream-per-column"])
def test_a_loaded_run_is_not_replayed(lanerng, flags):
    lanerng.out("generate normal -n 4 --seed 1 --save-state s")
    assert "would repeat" in lanerng.error(f"generate normal -n 2x2 --load-state s {flags}")
