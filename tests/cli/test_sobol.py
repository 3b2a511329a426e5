"""Sobol points from the command, beside SciPy's."""

import io

import numpy as np
import pytest
from scipy.stats import qmc


def points(lanerng, *flags, distribution="uniform"):
    done = lanerng.run(
        f"generate {distribution} --engine sobol --format npy " + " ".join(map(str, flags))
    )
    assert done.returncode == 0, done.stderr
    return np.load(io.BytesIO(done.stdout)), done.stderr.decode()


@pytest.mark.parametrize(("count", "dimensions"), [(4096, 1), (1024, 5), (64, 21201)])
def test_unscrambled_points_are_scipys(lanerng, count, dimensions):
    found, messages = points(lanerng, "--unscrambled", "-n", f"{count}x{dimensions}")
    assert np.array_equal(found, qmc.Sobol(dimensions, scramble=False).random(count))
    assert messages == ""


def test_every_direction_number_of_every_dimension_is_scipys(lanerng):
    # Point 2^(b + 1) - 1 has the Gray code 2^b, so it is direction number b.
    theirs = qmc.Sobol(21201, scramble=False, bits=52)._sv
    for bit in (17, 18, 19, 35, 51):
        found, _ = points(lanerng, "--unscrambled", "-n", "1x21201", "--skip", 2 ** (bit + 1) - 1)
        assert np.array_equal(found[0] * 2.0**52, theirs[:, bit])


def test_it_warns_of_a_count_that_is_not_a_power_of_two(lanerng):
    _, messages = points(lanerng, "--seed", 1, "-n", "1000x2")
    assert "1000 is not a power of two" in messages
    assert "512 or 1024" in messages


def test_a_saved_state_goes_on(lanerng, tmp_path):
    state = tmp_path / "points.state"
    whole, _ = points(lanerng, "--seed", 1, "-n", "65536x13", distribution="normal")
    points(lanerng, "--seed", 1, "-n", "32768x13", "--save-state", state, distribution="normal")
    rest = lanerng.out(f"generate normal --load-state {state} -n 32768x13 --format npy")
    assert np.array_equal(np.load(io.BytesIO(rest)), whole[32768:])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("uniform -n 4x21202", "from 1 to 21201"),
        ("normal --method polar -n 4x2", "sobol: normal"),
        ("uniform -n 4x2 --stream 1", "take no --stream"),
        ("uniform -n 4x2 --unscrambled", "--unscrambled"),
        ("uniform -n 2x2 --skip 4503599627370495", "only 1 are left"),
    ],
)
def test_bad_input_names_its_cause(lanerng, arguments, cause):
    assert cause in lanerng.error(f"generate {arguments} --engine sobol --seed 1")
