"""Any density, against exact cdfs."""

import copy
import pickle
import zlib
from types import SimpleNamespace as Law

import lanerng
import numpy as np
import pytest
from lanerng import Density, Generator
from numpy import exp, inf, pi, sqrt
from scipy import special, stats

TAIL = np.geomspace(1e-12, 1e-2, 300)
BULK = np.concatenate([np.random.default_rng(1).random(20000), np.linspace(0.01, 0.99, 197)])


def expect_accurate(d, law):
    """Each x is right to within the stated error, or else to within two doubles."""
    assert d.error <= 1e-10
    for u in (BULK, TAIL, 1 - TAIL):
        x = d.quantile(u)
        below, above = x - 2.5 * np.spacing(abs(x)), x + 2.5 * np.spacing(abs(x))
        v = np.minimum(u, 1 - u)
        from_below = np.maximum(law.cdf(below) - u, u - law.cdf(above))
        from_above = np.maximum(law.sf(above) - v, v - law.sf(below))
        miss = np.where(u < 0.5, from_below, from_above)
        assert (miss <= np.minimum(min(1e-10, 2 * d.error + 1e-14), 1e-4 * v)).all()
    x = d.quantile(np.sort(BULK))
    assert (np.diff(x) >= -2 * np.spacing(abs(x[1:]))).all()


class Mixture:
    def __init__(self, *parts):
        self.parts = parts

    def __getattr__(self, name):
        return lambda x: sum(getattr(part, name)(x) for part in self.parts) / len(self.parts)


def normal(mean, sd):
    return lambda x: exp(-(((x - mean) / sd) ** 2) / 2), -inf, inf, (), stats.norm(mean, sd)


def mixture(*parts, low=-inf, high=inf, breaks=()):
    law = Mixture(*parts)
    return law.pdf, low, high, breaks, law


class Planck:
    """x^3 / (e^x - 1) is a mixture of gammas."""

    def series(self, x):
        n = np.arange(14)[:, None]
        terms = special.bernoulli(13)[:, None] * x ** (n + 3) / special.factorial(n) / (n + 3)
        return terms.sum(axis=0) * 15 / pi**4

    def sf(self, x):
        k = np.arange(1.0, 101)[:, None]
        terms = special.gammaincc(4, k * x) / k**4
        return np.where(x < 0.5, 1 - self.series(x), terms.sum(axis=0) * 90 / pi**4)

    def cdf(self, x):
        return np.where(x < 0.5, self.series(x), 1 - self.sf(x))


def minus_log(x):
    return -np.log(np.clip(x, 1e-300, 1))


# SciPy's own sf for these two is only 1 - cdf.
TRIANGLE = Law(cdf=stats.triang(0.3, 1, 4).cdf, sf=lambda x: stats.triang(0.7, -5, 4).cdf(-x))
DECADES = Law(
    cdf=lambda x: np.log(x * 1e100) / np.log(1e200), sf=lambda x: np.log(1e100 / x) / np.log(1e200)
)
LOGARITHM = Law(
    cdf=lambda x: special.gammaincc(2, minus_log(x)), sf=lambda x: special.gammainc(2, minus_log(x))
)

CASES = {
    "normal": normal(0, 1),
    "tiny normal": normal(0, 1e-100),
    "huge normal": normal(-3e100, 1e100),
    "a peak far from 0": normal(3000, 1),
    "a peak much further, with a break": (*normal(1e9, 1)[:3], 1e9, stats.norm(1e9, 1)),
    "a needle": (*normal(1, 1e-9)[:3], [1], stats.norm(1, 1e-9)),
    "tall": (lambda x: 1e300 * exp(-x), 0, inf, (), stats.expon()),
    "low": (lambda x: 1e-280 * exp(x), -inf, 0, (), stats.weibull_max(1)),
    "constant": (lambda x: 1, -2, 5, (), stats.uniform(-2, 7)),
    "a box on the whole line": mixture(stats.uniform(0.3, 2.4)),
    "Cauchy": (lambda x: 1 / (1 + x * x), -inf, inf, (), stats.cauchy()),
    "t with 0.3 degrees": (lambda x: (1 + x * x / 0.3) ** -0.65, -inf, inf, (), stats.t(0.3)),
    "Pareto": (lambda x: x**-1.1, 1, inf, (), stats.pareto(0.1)),
    "Levy": (lambda x: exp(-0.5 / x) / x**1.5, 0, inf, (), stats.levy()),
    "200 decades": (lambda x: 1 / x, 1e-100, 1e100, (), DECADES),
    "lognormal": (lambda x: exp(-(np.log(x) ** 2) / 200) / x, 0, inf, (), stats.lognorm(10)),
    "a pole at 0": (lambda x: exp(-x) / sqrt(x), 0, inf, (), stats.gamma(0.5)),
    "a steep pole": (lambda x: exp(-x) * x**-0.99, 0, inf, (), stats.gamma(0.01)),
    "poles at both limits": (lambda x: 1 / sqrt(x * (1 - x)), 0, 1, (), stats.beta(0.5, 0.5)),
    "a pole at 5": (lambda x: (x - 5) ** -0.8, 5, 6, (), stats.powerlaw(0.2, 5)),
    "a pole inside": (
        lambda x: exp(-abs(x - 0.3)) / sqrt(abs(x - 0.3)),
        *(-inf, inf, (), stats.dgamma(0.5, 0.3)),
    ),
    "a steep pole inside": mixture(stats.gamma(0.1, -5.05, 0.2)),
    "a root inside": mixture(stats.gamma(1.09, -2.92, 2.63)),
    "a pole that is 0 at its place": (
        lambda x: np.where(x > 0.7, exp(0.7 - x) / sqrt(x - 0.7), 0),
        *(0, inf, (), stats.gamma(0.5, 0.7)),
    ),
    "underflow near 0": mixture(stats.lognorm(0.2, 0, 2e81), stats.norm(0, 5e81)),
    "a logarithm": (lambda x: -np.log(x), 0, 1, (), LOGARITHM),
    "a cusp": (lambda x: exp(-abs(x - pi)), -inf, inf, (), stats.laplace(pi)),
    "a zero inside": (lambda x: x**2 * exp(-abs(x)), -inf, inf, (), stats.dgamma(3)),
    "a zero at both limits": (lambda x: sqrt(1 - x * x), -1, 1, (), stats.beta(1.5, 1.5, -1, 2)),
    "a triangle": (stats.triang(0.3, 1, 4).pdf, 0, 9, (), TRIANGLE),
    "jumps": mixture(*(stats.uniform(k / 7, 3 + k / 3) for k in range(9)), low=0, high=10),
    "a gap": mixture(stats.uniform(0, 1), stats.uniform(2.2, 1), low=0, high=4),
    "two modes": mixture(stats.norm(-100, 1), stats.norm(100, 1)),
    "a second mode far out": mixture(stats.norm(0, 1), stats.norm(5000, 1)),
    "a line on a background": mixture(stats.expon(0, 30), stats.norm(51.1, 0.05), low=0),
    "a line with a break": mixture(stats.expon(), stats.norm(7, 1e-7), low=0, breaks=[7]),
    "two scales": mixture(stats.expon(0, 1e-60), stats.expon(0, 1e60), low=0),
    "Breit-Wigner": (lambda x: 1 / ((x - 91) ** 2 + 1e-8), -inf, inf, (), stats.cauchy(91, 1e-4)),
    "a formula that overflows": (lambda x: x**9 * exp(-x), 0, inf, (), stats.gamma(10)),
    "another": (lambda x: exp(x) / (1 + exp(x)) ** 2, -inf, inf, (), stats.logistic()),
    "Planck": (lambda x: x**3 / (exp(x) - 1), 0, inf, (), Planck()),
}


@pytest.mark.parametrize("name", CASES)
def test_a_function_gives_its_quantiles(name):
    pdf, low, high, breaks, law = CASES[name]
    d = Density(pdf, low, high, breaks)
    with np.errstate(all="ignore"):
        expect_accurate(d, law)
    assert low <= d.quantile(0) <= d.quantile(1) <= high


def test_no_value_falls_in_a_gap():
    x = Density(*CASES["a gap"][:3]).quantile(0.5 + np.linspace(-1e-9, 1e-9, 100001))
    assert ((x <= 1 + 1e-12) | (x >= 2.2 - 1e-12)).all()


@pytest.mark.parametrize(
    "law",
    [
        stats.norm(1e9, 2),
        stats.beta(0.5, 0.7, loc=2, scale=3),
        stats.gamma(a=2.5, scale=1e-50),
        stats.t(3, 1, 2),
        stats.genextreme(0.3),
        stats.weibull_min(0.4),
    ],
)
def test_a_distribution_of_scipys(law):
    expect_accurate(Density.from_scipy(law), law)


def test_points_give_straight_lines_and_not_masses():
    expect_accurate(Density.from_points([1, 2.2, 5], [0, 7, 0]), TRIANGLE)
    steps = Density.from_points([0, 1, 1, 2.2, 2.2, 3.2, 3.2, 9], [5, 5, 0, 0, 5, 5, 0, 0])
    expect_accurate(steps, CASES["a gap"][-1])
    assert steps.quantile([0, 1]).tolist() == [0, 3.2]
    x = np.linspace(0, 1, 100001)
    expect_accurate(Density.from_points(x * 1e-200, x * 1e200), stats.powerlaw(2, 0, 1e-200))


@pytest.mark.parametrize(
    ("pdf", "low", "high", "message"),
    [
        (np.sin, 0, 4, r"not negative, got -0\.\d+ at x = [34]"),
        (lambda x: exp(-x) - 2 * exp(-(((x - 5) * 9) ** 2)), 0, inf, "got -.* at x = [45]"),
        (sqrt, -1, 1, "got NaN at x = -"),
        (lambda x: sqrt(1 - x * x), -inf, inf, "got NaN at x = -?[12]"),
        (lambda x: np.where(x < 0.25, np.nan, 1), 0, 1, r"got NaN at x = 0\.[12]"),
        (lambda x: np.where(abs(x - 0.7) < 0.01, np.nan, 1), 0, 1, r"got NaN at x = 0\.[67]"),
        (lambda x: np.ma.masked_less(x, 0.3), 0, 1, "got NaN"),
        (lambda x: 0 * x, -inf, inf, "0 wherever it was tried"),
        (normal(1e9, 1)[0], -inf, inf, "give that place in breaks"),
        (lambda x: 1 / x, 0, 1, "not integrable at x = 0,"),
        (lambda x: 1 / (x - 0.3) ** 2, 0, 1, "not integrable at x = 0.3,"),
        (lambda x: 1 / x, 1, inf, "not integrable"),
        (lambda x: 1 / sqrt(1 + x * x), -inf, inf, "not integrable"),
        (lambda x: 1 / x**1.01, 1, inf, "too heavy"),
        (lambda x: 1, 0, inf, "not integrable"),
        (exp, 0, inf, "not integrable"),
        (lambda x: 2 + np.sin(1e9 * x), 1, 2, "too rough near x = 1"),
        (lambda x: np.float32(exp(-x)), 0, 1, "too rough"),
        (lambda x: np.max(1 - x, 0), 0, 1, "a value for each"),
        (exp, 1, 1, "low must be below high"),
        (exp, np.nan, 1, "low must be below high"),
    ],
)
def test_a_function_that_is_no_density_is_refused_within_the_stated_calls(pdf, low, high, message):
    sizes = []
    with pytest.raises(ValueError, match=message):
        Density(lambda x: (sizes.append(len(x)), pdf(x))[1], low, high)
    assert sum(sizes) <= 2**23


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Density(exp, 0, 1, [2]), "each break must lie between"),
        (lambda: Density.from_points([0, 2, 1], [1, 1, 1]), "place 2 must be"),
        (lambda: Density.from_points([0, 1], [1, -1]), "height 1 must be"),
        (lambda: Density.from_points([0, 1], [0, 0]), "some area"),
        (lambda: Density.from_points([1, 1], [1, 1]), "some area"),
        (lambda: Density.from_points([0, 1], [1]), "a height for each"),
        (lambda: Density.from_scipy(stats.poisson(3)), "discrete"),
        (lambda: Density.from_scipy(stats.gamma(-1)), "must be valid"),
        (lambda: Density(exp, 0, 1).quantile([0.5, 1.5]), r"u must be in \[0, 1\], got 1.5"),
        (lambda: Generator(1).density(stats.norm()), "needs a lanerng.Density"),
        (lambda: Generator(1).density(Density(*normal(0, 1e100)[:3]), dtype="f4"), "f32"),
    ],
)
def test_other_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_it_works_wherever_one_draw_does():
    d = Density(*CASES["a pole inside"][:3])
    for source in (
        lambda: Generator(1),
        lambda: lanerng.default_rng(1),
        lambda: lanerng.Sobol(3, 1),
        lambda: lanerng.Keyed(1).at(range(64), 0),
    ):
        expected = d.quantile(source().random(64))
        assert (source().density(d, 64) == expected).all()
        assert (source().density(d, 64, dtype="f4") == expected.astype("f4")).all()
    assert Generator(1).density(d, 9, part=4) == Generator(1).density(d, 9)[4]
    found = lanerng.expectation(Generator(1), lambda x: x[0], [lanerng.variates.density(d)])
    assert abs(found.value - 0.3) < 4 * found.standard_error


def version_1(**fields):
    words = {key: ",".join(map(str, np.array(x, float).view("u8"))) for key, x in fields.items()}
    text = "lanerng-density 1 form=polynomial " + " ".join(f"{k}={w}" for k, w in words.items())
    return f"{text} crc={zlib.crc32(text.encode()):08x}"


def test_a_table_is_saved_and_version_1_opens():
    for d in (Density(*CASES["jumps"][:3]), Density.from_points([0, 1, 3], [0, 2, 1])):
        for same in (Density.load(d.save()), pickle.loads(pickle.dumps(d)), copy.deepcopy(d)):
            assert (same.quantile(BULK) == d.quantile(BULK)).all()
            assert same.error == d.error
    fields = {
        "range": [0, 4],
        "error": [1e-11],
        "lower": [0, 2, 0, 0, 1, 0, 0, 0],
        "upper": [0, 4, 4, -1, 0, 0, 0, 0, 0.25, 4, 3, 0, 0, 0, 0, -2],
    }
    assert Density.load(version_1(**fields)).quantile([0.25, 0.625, 0.875]).tolist() == [
        0.25,
        2.9375,
        3.5,
    ]
    with pytest.raises(ValueError, match="not those of any density"):
        Density.load(version_1(**{**fields, "lower": [0, 2, 0]}))
    with pytest.raises(ValueError, match="version 2"):
        Density.load(version_1(**fields).replace("density 1", "density 2"))
    stored = (
        "lanerng-density 1 form=straight range=0,4607182418800017408 error=4382002437431492608 "
        "lower=0,4607182418800017408,0,4607182418800017408,0,4607182418800017408,0,0 "
        "upper=0,4607182418800017408,4607182418800017408,13830554455654793216,"
        "4607182418800017408,13830554455654793216,0,0"
    )
    ramp = Density.load(f"{stored} crc={zlib.crc32(stored.encode()):08x}")
    assert ramp.quantile([0.25, 0.5625]).tolist() == [0.5, 0.75]
