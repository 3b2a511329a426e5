"""VEGAS as a sampler."""

import pickle

import lanerng
import numpy as np
import pytest
from lanerng import Generator, VegasGrid
from scipy import stats

PEAK = stats.cauchy(0.3, 1e-3)
MASS = PEAK.cdf(2) - PEAK.cdf(0)
BOX = [0, 0], [2, np.inf]


def f(x):
    return np.exp(-x[1]) * 1e-3 / np.pi / ((x[0] - 0.3) ** 2 + 1e-6)


ESTIMATE = lanerng.integrate(Generator(1), f, *BOX, method="vegas", samples=200_000)


def test_weighted_points_estimate_any_integral():
    x, w = ESTIMATE.grid.sample(Generator(2), 100_001)
    assert x.shape == (2, 100_001)
    for y, exact in ((f(x), MASS), (f(x) * x[1] ** 2, 2 * MASS)):
        assert abs(np.mean(w * y) - exact) < 4 * stats.sem(w * y) < 0.1


def test_events_follow_f():
    events = ESTIMATE.grid.events(Generator(2), f, 50_000)
    assert stats.kstest((PEAK.cdf(events.points[0]) - PEAK.cdf(0)) / MASS, "uniform").pvalue > 1e-3
    assert stats.kstest(events.points[1], "expon").pvalue > 1e-3
    assert events.efficiency == pytest.approx(MASS / events.bound, 0.02)
    assert events.efficiency > 0.1
    assert events.excess < 1e-3


def test_a_bound_that_is_too_low_shows_as_excess():
    x, w = ESTIMATE.grid.sample(Generator(3), 10**5)
    events = ESTIMATE.grid.events(Generator(2), f, 20_000, bound=0.5)
    assert events.excess == pytest.approx(np.maximum(w * f(x) - 0.5, 0).mean() / MASS, 0.02)


def test_threads_checkpoints_and_pickles_change_no_bit():
    def results(grid, threads):
        rng = Generator(2, "xoshiro-32")
        x, w = grid.sample(rng, 5000, threads=threads)
        events = grid.events(rng, f, 3000, threads=threads)
        return x.tobytes(), w.tobytes(), events.points.tobytes(), repr(events), rng.save()

    resumed = lanerng.integrate(
        Generator(), f, *BOX, method="vegas", samples=200_000, resume=ESTIMATE
    )
    expected = results(ESTIMATE.grid, 1)
    assert results(resumed.grid, 2) == expected
    assert results(VegasGrid(ESTIMATE.checkpoint, *BOX), 3) == expected
    assert results(pickle.loads(pickle.dumps(ESTIMATE)).grid, 0) == expected


def test_the_grid_of_an_expectation_weighs_by_the_variates_too():
    own = [lanerng.variates.pareto(3)]
    grid = lanerng.expectation(Generator(1), lambda x: x[0] < 1, own, method="vegas").grid
    x = grid.events(Generator(2), lambda x: x[0] < 1, 10**4).points[0]
    assert stats.kstest(stats.lomax(3).cdf(x) * 8 / 7, "uniform").pvalue > 1e-3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda rng: ESTIMATE.grid.events(rng, lambda x: 0.31 - x[0], 9), "not negative, got -"),
        (lambda rng: ESTIMATE.grid.events(rng, lambda x: 0 * x[0], 9), "0 at every point"),
        (lambda rng: ESTIMATE.grid.events(rng, lambda x: rng.random(x.shape[1]), 9), "must not"),
        (lambda rng: ESTIMATE.grid.events(rng.segment(0, 99), f, 9), "out of draws"),
        (lambda rng: ESTIMATE.grid.sample(rng.segment(0, 99), 50), "out of draws"),
        (lambda rng: VegasGrid(ESTIMATE.checkpoint, [0, 0], [1, 1]), "another box"),
    ],
)
def test_a_failure_is_named_and_moves_nothing(call, message):
    rng = Generator(1)
    with pytest.raises(ValueError, match=message):
        call(rng)
    assert rng._state.place() == Generator(1).save()
    assert not hasattr(lanerng.integrate(Generator(1), f, *BOX), "grid")
