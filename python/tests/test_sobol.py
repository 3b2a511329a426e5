"""Sobol points, expectations and integrands with several values."""

import pickle

import lanerng
import numpy as np
import pytest
from lanerng import variates
from scipy import stats


def test_unscrambled_points_are_scipys():
    ours = lanerng.Sobol(16, scramble=False)
    assert np.array_equal(ours.random(4096), stats.qmc.Sobol(16, scramble=False).random(4096))
    assert ours.position == 4096


def test_a_method_gives_the_quantiles_and_a_pickle_goes_on():
    points = lanerng.Sobol(3, seed=42)
    points.discard(5)
    u = pickle.loads(pickle.dumps(points)).random(64)
    np.testing.assert_allclose(points.normal(1, 2, 64), stats.norm(1, 2).ppf(u), rtol=1e-13)
    assert np.array_equal(lanerng.Sobol(3, 42).poisson(4, 69)[5:], stats.poisson(4).ppf(u))


def test_bad_input_is_named_and_moves_nothing():
    points = lanerng.Sobol(3, 1)
    for call, cause in (
        (lambda: points.normal(size=4, method="polar"), "sobol: normal"),
        (lambda: points.normal([0, 1, 2], 1, 4), "single numbers"),
        (lambda: points.random(out=np.empty((3, 4))), "length 3"),
        (lambda: lanerng.Sobol(0), "from 1 to 21201"),
    ):
        with pytest.raises(ValueError, match=cause):
            call()
    assert points.position == 0


def test_an_expectation_prices_an_asian_call_through_a_bridge():
    times = np.arange(1, 65) / 64
    bridge = lanerng.BrownianBridge(times)

    def payoff(z):
        logs = 0.03 * times[:, None] + 0.2 * bridge.transform(z, axis=0)
        return np.exp(-0.05) * np.maximum(100 * np.exp(logs.mean(0)) - 100, 0)

    price = lanerng.expectation(
        lanerng.Generator(1), payoff, [variates.normal()] * 64, samples=2**17, method="sobol"
    )
    assert abs(price.value - 5.620434431825) < 4 * price.standard_error < 6e-3


def test_variates_keep_numpys_conventions():
    listed = [variates.geometric(0.25), variates.pareto(5), variates.empirical([0, 2], [0, 1])]
    means = lanerng.expectation(lanerng.Generator(1), lambda x: x, listed, method="sobol")
    np.testing.assert_allclose(means.value, [4, 0.25, 1], rtol=1e-3)
    with pytest.raises(ValueError, match="exactly one draw"):
        lanerng.expectation(lanerng.Generator(1), lambda x: x, [variates.normal(method="polar")])


def test_several_values_have_their_covariance_ratios_and_controls():
    found = lanerng.integrate(
        lanerng.Generator(1), lambda x: [np.exp(x[0]), x[0], 2], 0, 1, samples=5000
    )
    u = lanerng.Generator(1).random(5000)
    np.testing.assert_allclose(found.covariance, np.cov([np.exp(u), u, 0 * u]) / 5000, rtol=1e-10)
    ratio, controlled = found.ratio(1, 0), found.controlled(0, {1: 0.5})
    assert abs(ratio.value - 0.5 / (np.e - 1)) < 4 * ratio.standard_error
    assert (
        abs(controlled.value - (np.e - 1)) < 4 * controlled.standard_error < found.standard_error[0]
    )


def test_a_number_of_values_that_changes_is_refused():
    rng, sizes = lanerng.Generator(1), iter([2] * 50)
    with pytest.raises(ValueError, match="gave 3 after 2"):
        lanerng.integrate(rng, lambda x: np.repeat(x, next(sizes, 3), 0), 0, 1)
    assert rng.save() == lanerng.Generator(1).save()
