"""Densities, events and integrals are right, or they fail."""

import pickle

import lanerng
import numpy as np
import pytest
from lanerng import Density, DoubtfulEstimate, Generator, expectation, integrate, variates
from scipy import stats

U = np.linspace(1e-4, 1 - 1e-4, 999)
N = stats.norm


def assert_law(density, cdf, within=1e-10):
    assert abs(cdf(density.quantile(U)) - U).max() < within


@pytest.mark.parametrize(
    ("parts", "high"),
    [
        ([N(6, 0.1), N(64, 1)], np.inf),
        ([stats.expon(scale=500), N(661.7, 0.3)], 2000),
        ([stats.gamma(1.5, scale=0.0253), N(14.1e6, 1.7e5)], np.inf),
        ([stats.expon(), N(1e12, 1e7), N(1e-12, 1e-17)], np.inf),
        ([stats.rv_histogram((1 + np.arange(40) % 2, np.linspace(1, 2, 41))), N(100, 0.5)], np.inf),
        ([stats.uniform(0, 30000), stats.uniform(30060, 56340)], 86400),
        ([stats.uniform(0.7, 1e-5)], 1),
    ],
)
def test_no_part_of_a_mixture_is_lost(parts, high):
    density = Density(lambda x: sum(part.pdf(x) for part in parts), 0, high)
    total = sum(part.cdf(high) for part in parts)
    assert_law(density, lambda x: sum(part.cdf(x) for part in parts) / total)
    assert density.error < 1e-10


def test_a_costly_function_may_be_called_less():
    sizes = []
    density = Density(lambda x: (sizes.append(len(x)), np.exp(-x))[1], 0, np.inf, calls=1000)
    assert sum(sizes) < 10000
    assert density.quantile(U).tolist() == Density(lambda x: np.exp(-x), 0).quantile(U).tolist()


@pytest.mark.parametrize(
    ("pdf", "high", "cause"),
    [
        (lambda p: p**536 * (1 - p) ** 536, 1, "Scale it up"),
        (lambda x: np.exp(-x - (-x).max()), np.inf, "depends on the other"),
        (lambda x: x**120 * np.exp(-x), np.inf, "overflows"),
        (lambda x: np.where(abs(x - 0.7) < 1e-4, np.nan, 1), 1, "NaN"),
        (lambda x: np.where(abs(x - 0.7) < 1e-4, -1, 1), 1, "not negative"),
    ],
)
def test_a_refusal_has_the_true_cause(pdf, high, cause):
    with pytest.raises(ValueError, match=cause):
        Density(pdf, 0, high)


def test_scipys_awkward_distributions_have_their_laws():
    rng = np.random.default_rng(1)
    steps = stats.rv_histogram(
        (rng.integers(100, size=1000), rng.random(1001).cumsum()), density=False
    )
    for law in stats.vonmises(1), stats.jf_skew_t(8, 4), stats.gamma(1e5), steps:
        assert_law(Density.from_scipy(law), law.cdf)
    far = stats.Normal(mu=1.7e9, sigma=1)
    assert_law(Density.from_scipy(far), far.cdf, 2e-7)  # Doubles are that far apart there.
    with pytest.raises(ValueError, match="discrete"):
        Density.from_scipy(stats.Binomial(n=10, p=0.3))


def test_events_reach_a_peak_that_the_grid_alone_does_not():
    def f(x):
        return sum(h * np.exp(-((x - c) ** 2).sum(0) / 0.0018) for h, c in ((1, 0.3), (0.05, 0.7)))

    grid = integrate(Generator(1), f, [0] * 4, [1] * 4, method="vegas").grid
    points = grid.events(Generator(2), f, 3000).points
    assert (points[0] > 0.5).sum() == pytest.approx(3000 / 21, abs=40)
    assert np.array_equal(grid.events(Generator(2), f, 3000, threads=3).points, points)


def test_events_of_a_correlated_normal_have_its_moments():
    inverse = np.linalg.inv(0.4 * np.eye(6) + 0.6)

    def f(x):
        return np.exp(-np.einsum("in,ij,jn->n", x, inverse, x) / 2)

    rng = Generator(1)
    grid = integrate(rng, f, [-6] * 6, [6] * 6, method="vegas", allow_doubtful=True).grid
    assert (grid.events(rng, f, 3000).points ** 2).mean() == pytest.approx(1, abs=0.07)


def test_an_integrand_that_depends_on_its_batch_gets_single_points_or_is_refused():
    def run(f, **options):
        return integrate(Generator(1), f, [0, 0], [1, 1], **{"samples": 4096, **options})

    first = run(lambda x: x[0] * np.sum(x))
    assert first.value == pytest.approx(run(lambda x: x[0] * x.sum(0)).value, rel=1e-14)
    assert run(lambda x: x[0] * np.sum(x), samples=9000, resume=first).value == pytest.approx(
        7 / 12, abs=0.02
    )
    with pytest.raises(ValueError, match="depends on the other points"):
        run(lambda x: x[0] / x[0].max())


def test_an_integrand_may_have_randomness_of_its_own():
    sizes, own = [], Generator(2)

    def noisy(x):
        sizes.append(x.shape[1])
        return x[0] + own.normal(size=x.shape[1])

    first = integrate(Generator(1), noisy, 0, 1, samples=10**4)
    found = integrate(Generator(1), noisy, 0, 1, samples=10**5, resume=first)
    assert found.value == pytest.approx(0.5, abs=0.02)
    assert len(sizes) < 200


def test_a_doubtful_estimate_is_an_error_that_pickles_and_resumes():
    rng, normal = Generator(1), [variates.normal()]
    with pytest.raises(DoubtfulEstimate, match="0 at every point") as caught:
        expectation(rng, lambda z: z[0] > 4.5, normal, samples=5000, relative_tolerance=0.3)
    assert isinstance(caught.value, ValueError)
    assert rng.save() == Generator(1).save()
    so_far = pickle.loads(pickle.dumps(caught.value)).estimate
    assert (so_far.value, so_far.tolerance_met) == (0, False)
    found = expectation(rng, lambda z: z[0] > 4.5, normal, relative_tolerance=0.3, resume=so_far)
    assert found.tolerance_met
    assert found.value == pytest.approx(N.sf(4.5), abs=4 * found.standard_error)


@pytest.mark.filterwarnings("error")
def test_the_places_that_only_test_an_estimate_raise_no_warning():
    found = integrate(
        Generator(1), lambda x: 1 / (1 + np.exp(1e-8 * x[0])) / (1 + x[0]) ** 3, 0, np.inf
    )
    assert found.value == pytest.approx(0.25, abs=1e-3)


def test_a_first_frequency_needs_the_interpolation_to_be_chosen():
    for source in Generator(1), lanerng.variates:
        with pytest.raises(ValueError, match="choose the interpolation"):
            expectation(Generator(1), lambda x: x[0], [source.empirical(range(1, 7), [1] * 6)])
    dice = Generator(1).empirical(range(1, 7), [1] * 6, 10**4, interpolation="none")
    assert dice.mean() == pytest.approx(3.5, abs=0.06)
