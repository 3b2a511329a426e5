"""Inversion for every distribution, and what is built on it."""

import pickle

import lanerng
import numpy as np
import pytest
from lanerng import Generator, Sobol, variates
from scipy import stats


@pytest.mark.parametrize(
    ("method", "parameters", "law"),
    [
        ("gamma", (2.5, 3), stats.gamma(2.5, scale=3)),
        ("standard_gamma", (0.5,), stats.gamma(0.5)),
        ("standard_exponential", (), stats.expon()),
        ("beta", (2, 5), stats.beta(2, 5)),
        ("standard_t", (4,), stats.t(4)),
        ("pareto", (1e7,), stats.lomax(1e7)),
        ("poisson", (10,), stats.poisson(10)),
        ("geometric", (0.001,), stats.geom(0.001)),
        ("hypergeometric", (300, 500, 100), stats.hypergeom(800, 300, 100)),
    ],
)
def test_a_value_is_the_quantile_of_its_draw(method, parameters, law):
    for source in (
        lambda: lanerng.default_rng(1),
        lambda: Sobol(2, 1),
        lambda: lanerng.Keyed(1).at(range(128), 0),
    ):
        found = getattr(source(), method)(*parameters, size=128, method="inversion")
        np.testing.assert_allclose(found, law.ppf(source().random(128)), 1e-6, 1e-9)
    one = getattr(Generator(1), method)(*parameters, method="inversion")
    assert one == getattr(Generator(1), method)(*parameters, size=1, method="inversion")[0]


def test_common_random_numbers_move_together():
    def correlation(**options):
        x, y = (Generator(1).gamma(a, size=10**5, **options) for a in (2, 2.02))
        return np.corrcoef(x, y)[0, 1]

    assert correlation(method="inversion") > 0.99
    assert correlation() < 0.9  # One rejection puts the two out of step.


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda rng: rng.gamma([1, 2], method="inversion"), "gamma: its quantiles need a table"),
        (lambda rng: rng.poisson([1] * 9 + [30], method="inversion"), "element 9: poisson"),
        (lambda rng: rng.poisson(1e10, method="inversion", dtype="i4"), "^poisson: "),
        (lambda rng: rng.gamma(2, 1e5, method="inversion", dtype="f2"), "^gamma: "),
        (lambda rng: rng.gamma(2, method="inverse"), "method must be 'inversion'"),
        (lambda rng: rng.gamma(1e9, method="inversion"), "gamma: shape .* for inversion"),
        (lambda rng: rng.gamma(-1, method="inversion"), "gamma: shape"),
        (lambda rng: rng.poisson(1e13, method="inversion"), "too many for inversion"),
    ],
)
def test_bad_requests_are_refused(call, message):
    rng = Generator(1)
    with pytest.raises(ValueError, match=message):
        call(rng)
    assert rng.save() == Generator(1).save()


@pytest.mark.parametrize("engine", ["xoshiro-32", "mrg32k3a"])
@pytest.mark.parametrize("count", [3, 2500])
def test_array_parameters_give_the_quantile_of_each_uniform(engine, count):
    a, u = np.linspace(0.6, 7, count), Generator(3, engine).random(count)
    for name, given, law in [
        ("exponential", [a], stats.expon(0, a)),
        ("laplace", [-a, a], stats.laplace(-a, a)),
        ("gumbel", [a, 2], stats.gumbel_r(a, 2)),
        ("rayleigh", [a], stats.rayleigh(0, a)),
        ("weibull", [a], stats.weibull_min(a)),
        ("lognormal", [1, a / 7], stats.lognorm(a / 7, 0, np.e)),
        ("pareto", [a], stats.lomax(a)),
        ("cauchy", [a, a], stats.cauchy(a, a)),
        ("geometric", [a / 8], stats.geom(a / 8)),
        ("poisson", [a], stats.poisson(a)),
        ("binomial", [12, a / 8], stats.binom(12, a / 8)),
    ]:
        found = getattr(Generator(3, engine), name)(*given, method="inversion")
        assert found == pytest.approx(law.ppf(u), rel=1e-9, abs=1e-12), name
    assert Generator(3, engine).exponential(a, method="inversion", dtype="f4") == pytest.approx(
        stats.expon(0, a).ppf(u), rel=1e-6
    )


def test_integers_and_batches_take_the_method_too():
    u = Generator(1).random(500)
    assert np.array_equal(Generator(1).integers(3, 10, 500, method="inversion"), 3 + (7 * u) // 1)
    noise, scales = lanerng.Keyed(5), np.arange(1.0, 21)
    found = noise.at(range(20), 0).exponential(scales, (3, 20), method="inversion")
    assert found == pytest.approx(-scales * np.log1p(-noise.at(range(20), 0).random((3, 20))))


def test_each_coordinate_has_its_own_distribution():
    cov = np.array([[4, 2], [2, 10]])
    own = [variates.gamma(2), variates.multivariate_normal([1, 2], cov), variates.geometric(0.5)]
    x, u = Sobol(4, 1).sample(own, 1000), Sobol(4, 1).random(1000)
    np.testing.assert_allclose(stats.gamma(2).cdf(x[:, 0]), u[:, 0], 0, 1e-10)
    normals = [1, 2] + stats.norm.ppf(u[:, 1:3]) @ np.linalg.cholesky(cov).T
    np.testing.assert_allclose(x[:, 1:3], normals, 0, 1e-12)
    assert (x[:, 3] == stats.geom(0.5).ppf(u[:, 3])).all()
    assert (
        Sobol(2, 1).multivariate_normal([1, 2], cov, 99) == Sobol(2, 1).sample(own[1:2], 99)
    ).all()
    with pytest.raises(ValueError, match="the points' 3, got 4"):
        Sobol(3, 1).sample(own, 8)
    found = lanerng.expectation(
        Generator(1), lambda x: x[0] * x[1] * x[2] * x[3], own, method="sobol"
    )
    assert abs(found.value - 2 * (2 + 2) * 2) < 4 * found.standard_error < 0.1


def test_an_expectation_may_have_as_many_dimensions_as_sobol_points():
    own = [variates.beta(2, 6)] * 21201
    found = lanerng.expectation(Generator(1), lambda x: x.mean(0), own, samples=128, method="sobol")
    assert abs(found.value - 0.25) < 4 * found.standard_error < 1e-3
    with pytest.raises(ValueError, match="from 1 to 21201"):
        lanerng.expectation(Generator(1), lambda x: x[0], [*own, own[0]])
    with pytest.raises(ValueError, match="at most 1000 for VEGAS"):
        lanerng.expectation(Generator(1), lambda x: x[0], own, method="vegas")


def test_a_bridge_takes_several_factors_and_floats():
    times, z = [0.5, 1, 3], Sobol(6, 1).standard_normal(8, np.float32)
    bridge = pickle.loads(pickle.dumps(lanerng.BrownianBridge(times, factors=2)))
    expected = lanerng.BrownianBridge(times).transform(z.reshape(8, 3, 2), axis=1)
    assert (bridge.transform(z) == expected).all()
    assert (bridge.transform(z.T, axis=0) == expected.transpose(1, 2, 0)).all()
    assert bridge.transform(z, dtype="f4").tobytes() == expected.astype("f4").tobytes()
