"""generate density, and --method inversion."""

import io
from pathlib import Path

import numpy as np
import pytest
from scipy import stats


def values(lanerng, line):
    return np.load(io.BytesIO(lanerng.out(f"generate {line} -n 512 --seed 1 --format npy")))


@pytest.mark.parametrize(
    "text",
    [
        "energy,intensity\n1,0\n2.2,7\n5,0\n",
        "5;0\r\n2,2;7\r\n1;0\r\n",
        '"","x","y"\n"1",1,0\n"2",2.2,7\n"3",5,0\n',
    ],
)
def test_a_table_is_straight_lines_between_its_points(lanerng, text):
    Path("a.csv").write_text(text)
    found = stats.triang(0.3, 1, 4).cdf(values(lanerng, "density --table a.csv"))
    np.testing.assert_allclose(found, values(lanerng, "uniform"), 0, 1e-14)


def test_a_jump_keeps_its_sides_in_a_table_that_falls(lanerng):
    Path("a.csv").write_text("x,y\n2,0\n1,0\n1,5\n0,5\n")
    np.testing.assert_allclose(values(lanerng, "density --table a.csv"), values(lanerng, "uniform"))
    lanerng.out("generate density --table a.csv -n 1e4 --seed 1 -o a.npy")
    lanerng.out("check a.npy --against density --table a.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n1,5\n2,0\n0,5\n1,0\n", "has two rows"),
        ("intensity,energy\n1,10\n7,20\n2,30\n", "the other way round"),
        ("x,cdf\n0,0\n1,0.5\n3,1\n", "running total"),
        ("y\n1\n2\n", "two numbers in a row"),
        ("x,y\n1,2\n", "2 to 4194304 places"),
    ],
)
def test_a_doubtful_table_is_refused(lanerng, text, message):
    Path("a.csv").write_text(text)
    assert message in lanerng.error("generate density --table a.csv -n 1")


@pytest.mark.parametrize("engine", ["xoshiro-32", "sobol"])
def test_any_distribution_may_be_inverted(lanerng, engine):
    u = values(lanerng, f"uniform --engine {engine}")
    method = "" if engine == "sobol" else "--method inversion"
    gammas = values(lanerng, f"gamma --shape 2.5 --engine {engine} {method}")
    np.testing.assert_allclose(stats.gamma(2.5).cdf(gammas), u, 0, 1e-10)
    counts = values(lanerng, f"poisson --mean 10 --engine {engine} {method}")
    assert (counts == stats.poisson(10).ppf(u)).all()
    assert "inversion" in lanerng.error("generate gamma --shape 2 --method polar -n 1")
