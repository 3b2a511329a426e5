"""Formulas, as a user of NumPy writes them."""

import math
import os
import pickle
import random
import signal
import threading
import time
from pathlib import Path

import lanerng
import numpy as np
import pytest
from scipy import special, stats

METHODS = "plain", "antithetic", "vegas", "sobol"


def simulate(function, size=1000, **options):
    return lanerng.Generator(1).simulate(lanerng.formula(function), size, **options)


@lanerng.formula
def model(rng):
    """golden_model, of src/verify/formula_cases.hpp."""
    volatility = rng.uniform(0.125, 0.25)
    rate = rng.gamma(2, 0.125)
    s, total = 100, 0
    for _ in range(9):
        jumps = rng.poisson(rate)
        s = s * np.exp(rng.normal(0.015625, volatility) - jumps * rng.exponential(0.0625))
        total = total + s
    return np.maximum(total / 9 - 100, 0)


def golden_hash(key):
    lines = (Path(__file__).parents[2] / "tests/golden_hashes.txt").read_text().splitlines()
    return int(dict(map(str.split, lines))[key], 16)


def fnv(array):
    value = 0xCBF29CE484222325
    for byte in array.tobytes():
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return value


def test_a_simulation_and_its_estimates_have_the_bits_of_cpp():
    samples = lanerng.Generator(2718281828).simulate(model, 10005)
    assert fnv(samples) == golden_hash("formula/samples/f64")
    estimates = np.zeros(10005)
    for k, method in enumerate(METHODS):
        found = lanerng.expectation(
            lanerng.Generator(2718281828), model, samples=30000, method=method, allow_doubtful=True
        )
        estimates[2 * k : 2 * k + 2] = found.value, found.standard_error
    assert fnv(estimates) == golden_hash("formula/estimates/f64")


X = np.array([-np.inf, -800, -2.5, -1, -0.0, 0, 5e-324, 0.3, 1, 2, 7.5, 1e300, np.inf, np.nan])
ONE = """negative positive absolute fabs sqrt square reciprocal floor ceil trunc sign exp expm1 log
log1p sin cos tanh isnan isinf isfinite logical_not"""
TWO = """add subtract multiply divide power minimum maximum less less_equal greater greater_equal
equal not_equal logical_and logical_or logical_xor"""


@pytest.mark.parametrize(
    "ufunc",
    [*(getattr(np, name) for name in (ONE + " " + TWO).split()), special.ndtr, special.ndtri],
)
def test_each_function_agrees_with_numpys(ufunc):
    given = (X, X[:, None])[: ufunc.nin]
    with np.errstate(all="ignore"):
        expected = ufunc(*given).astype(float)
    np.testing.assert_allclose(lanerng.formula(ufunc)(*given), expected, rtol=2e-15, atol=5e-324)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: 2 ** x[0] - x[1] ** 2 / (1 + abs(x[2])) ** 1.5,
        lambda x: np.where((x[0] > 0) & ~(x[1] >= x[2]) | (x[2] > 0.5), x[0], -1),
        lambda x: np.sum(x**2, axis=0) + np.prod(x, axis=0) + x.mean(axis=0) + x.std(axis=0),
        lambda x: np.max(x, axis=0) - x.min(axis=0) + sum(x) + np.linalg.norm(x, axis=0),
        lambda x: np.maximum(np.cumsum(x, axis=0), 0),
        lambda x: np.arange(6.0).reshape(2, 3) @ np.exp(x),
        lambda x: np.dot([1.0, 2, 3], x) * np.all(x > -1, axis=0) + np.any(x > 1, axis=0),
        lambda x: np.clip(x, -0.5, None)[::-1] + x.clip(0, 1) + np.diff(x, axis=0)[0],
        lambda x: np.select([x[0] < 0, x[1] < 0], [x[1], 3], default=x[2]),
        lambda x: np.maximum.accumulate(np.stack([x[2], x[0] * 2]))[-1] * (x[0] > 0),
        lambda x: np.exp(np.array([x[0], x[1]])) * np.float32(0.5) + np.polyval([1, 2, 3], x[2]),
        lambda x: np.diff((x > 0).astype(float), axis=0) * ~np.maximum(x[0] > 1, x[1] > 1),
        lambda x: np.logical_or.accumulate(np.floor(x)) * np.logical_and.reduce(x[:1]),
        lambda x: np.nan_to_num(np.where(x < 0, np.nan, np.where(x > 1, np.inf, x)), nan=7),
        lambda x: np.nan_to_num(np.where(x[0] < 0, -np.inf, np.nan), neginf=-2),
    ],
)
def test_numpys_way_of_writing_gives_numpys_values(function):
    points = np.random.default_rng(1).normal(size=(3, 700))
    np.testing.assert_allclose(lanerng.formula(function).at(points), function(points), rtol=1e-12)


def test_arrays_of_any_layout_and_type():
    f = lanerng.formula(lambda a, b: {"sum": a + b, "larger": np.maximum(a, b)})
    a = np.arange(24, dtype=np.int16).reshape(4, 6).T[::-1]
    found = f(a, np.float32(7.5))
    assert np.array_equal(found["sum"], a + 7.5)
    assert np.array_equal(found["larger"], np.maximum(a, 7.5))
    assert f(1, 2) == {"sum": 3, "larger": 2}
    assert f(np.empty((0, 3)), 1)["sum"].shape == (0, 3)
    x = np.linspace(-5, 5, 10**6)
    assert np.array_equal(lanerng.formula(np.exp)(x, threads=2), lanerng.formula(np.exp)(x))
    assert lanerng.normal_cdf(0) == 0.5
    assert lanerng.fma(2.0**53 + 2, 3, -(2.0**53) * 3) == 6


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (lambda rng, a: rng.normal(a, 2 * a), stats.norm(2, 4)),
        (lambda rng, a: rng.uniform(a, 5), stats.uniform(2, 3)),
        (lambda rng, a: rng.exponential(a), stats.expon(scale=2)),
        (lambda rng, a: rng.lognormal(0, a), stats.lognorm(2)),
        (lambda rng, a: rng.standard_gamma(a), stats.gamma(2)),
        (lambda rng, a: rng.weibull(a), stats.weibull_min(2)),
        (lambda rng, a: rng.pareto(a), stats.lomax(2)),
        (lambda rng, a: rng.truncated_normal(0, 1, a), stats.truncnorm(2, np.inf)),
        (lambda rng, a: rng.bernoulli(a / 8), stats.bernoulli(0.25)),
        (lambda rng, a: rng.bernoulli(a / 4) - rng.bernoulli(0.5), stats.binom(2, 0.5, loc=-1)),
        (lambda rng, a: rng.geometric(a / 8), stats.geom(0.25)),
        (lambda rng, a: rng.binomial(10 * a, 0.3), stats.binom(20, 0.3)),
        (lambda rng, a: rng.integers(-a, 4 * a), stats.randint(-2, 8)),
        (lambda rng, a: rng.choice([0, a / 2], p=[3, 1]), stats.bernoulli(0.25)),
        (lambda rng, a: rng.multivariate_normal([0, 1], [[4, 1], [1, 3]]).sum(), stats.norm(1, 3)),
    ],
)
def test_a_draw_has_its_law_with_a_number_or_a_stand_in(draw, law):
    fixed = simulate(lambda rng: rng.random() * 0 + draw(rng, 2), 20000)
    assert np.array_equal(simulate(lambda rng: draw(rng, rng.random() * 0 + 2), 20000), fixed)
    for cut in law.ppf([0.1, 0.3, 0.5, 0.7, 0.9]):
        assert abs(np.mean(fixed <= cut) - law.cdf(cut)) < 0.015


@pytest.mark.parametrize("method", METHODS)
def test_named_results_are_named_integrals(method):
    @lanerng.formula
    def f(rng):
        z = rng.normal(size=2)
        shape = 4 + rng.integers(2)
        return {
            "grown": np.exp(z.sum() / 2),
            "z": z[0],
            "wait": rng.pareto(shape) + rng.geometric(0.5),
        }

    found = lanerng.expectation(
        lanerng.Generator(3), f, samples=2**17, method=method, allow_doubtful=True
    )
    for name, truth in {"grown": math.exp(0.25), "z": 0, "wait": 2 + (1 / 3 + 1 / 4) / 2}.items():
        assert abs(found.value[name] - truth) <= 4 * found.standard_error[name] + 1e-15
    assert found.ratio("wait", "grown").value == found.value["wait"] / found.value["grown"]


def test_several_results_parts_and_out():
    def f(rng):
        return [rng.normal(), rng.gamma(2), 5]

    whole = simulate(f, (4, 100))
    assert whole.shape == (4, 100, 3)
    assert np.array_equal(simulate(f, (4, 100), part=np.s_[2, 10:50:7]), whole[2, 10:50:7])
    out = np.empty((400, 3), np.float32)
    assert simulate(f, None, out=out) is out
    assert np.array_equal(out, whole.reshape(-1, 3).astype(np.float32))
    named = simulate(lambda rng: dict(zip("abc", f(rng), strict=True)), 400)
    assert np.array_equal(named["b"], whole[..., 1].ravel())
    assert simulate(lambda rng: f(rng)[0], None) == whole[0, 0, 0]
    assert simulate(f, 0).shape == (0, 3)
    noise = lanerng.Keyed(1)
    assert noise.at([5, 9], 0).simulate(model)[1] == noise.at(9, 0).simulate(model)


def test_it_serves_integrals_densities_and_events():
    rng = lanerng.Generator(1)
    f = lanerng.formula(lambda x: np.exp(-x[0] * x[1]))
    area = lanerng.integrate(rng, f, [0, 0], [1, 1], method="vegas", relative_tolerance=1e-4)
    assert abs(area.value - 0.7965995992970531) < 4 * area.standard_error
    assert area.grid.events(rng, f, 100).points.shape == (2, 100)
    mean = lanerng.expectation(
        rng, lanerng.formula(lambda x: x[0]), [lanerng.variates.geometric(0.5)]
    )
    assert abs(mean.value - 2) < 4 * mean.standard_error
    density = lanerng.Density(lanerng.formula(lambda x: np.exp(-x * x / 2)))
    assert density.quantile(0.975) == pytest.approx(special.ndtri(0.975), abs=1e-8)
    assert abs(simulate(lambda own: own.density(density), 10**4).std() - 1) < 0.03
    bridge = lanerng.BrownianBridge([1, 2, 4])
    normals = simulate(lambda own: own.normal(size=3))
    paths = simulate(lambda own: bridge.transform(own.normal(size=3)))
    assert np.array_equal(paths, bridge.transform(normals))


def test_constants_formulas_inside_formulas_and_pickles():
    third = np.exp(lanerng.constant(1) / 3)
    assert float(third) == lanerng.formula(lambda x: np.exp(x / 3))(1)
    softplus = lanerng.formula(lambda x: np.log1p(np.exp(x)))
    inner = simulate(lambda rng: softplus(rng.normal() * third))
    assert np.array_equal(inner, softplus(simulate(lambda rng: rng.normal()) * float(third)))
    assert np.array_equal(
        simulate(lambda rng: model(rng)), simulate(pickle.loads(pickle.dumps(model)))
    )


def test_a_checkpoint_refuses_another_formula():
    level = 6
    f = lanerng.formula(lambda rng: rng.normal() + (rng.normal() > level))
    first = lanerng.expectation(lanerng.Generator(1), f, samples=10**4)
    whole = lanerng.expectation(lanerng.Generator(1), f, samples=10**5)
    assert lanerng.expectation(lanerng.Generator(2), f, samples=10**5, resume=first) == whole
    level = 7
    with pytest.raises(ValueError, match="another formula"):
        lanerng.expectation(lanerng.Generator(1), f, resume=first)


OTHER = np.random.default_rng(1)
KEPT = []


def in_place(rng):
    prices = np.ones(3)
    prices *= rng.normal()


def stored(rng):
    np.zeros(3)[0] = rng.normal()


@pytest.mark.parametrize(
    ("function", "advice"),
    [
        (lambda rng: 1 if rng.normal() > 0 else 0, "np.where"),
        (lambda rng: max(rng.normal(), 0), "np.maximum"),
        (lambda rng: np.max([rng.normal(), rng.normal()]), "np.stack"),
        (lambda rng: math.exp(rng.normal()), "np.exp"),
        (lambda rng: [1, 2][rng.integers(2)], "lanerng.take"),
        (lambda rng: np.arctan(rng.normal()), "no function arctan"),
        (lambda rng: np.arctan(np.array([rng.normal()])), "no function arctan"),
        (lambda rng: np.sort(rng.normal(size=3)), "no function sort"),
        (lambda rng: np.interp(rng.normal(), [0, 1], [0, 1]), "no function interp"),
        (lambda rng: rng.normal() % 2, "np.floor"),
        (lambda rng: rng.integers(8) & 1, "only conditions"),
        (lambda rng: np.diff(rng.normal(size=3) > 0), "a != b"),
        (lambda rng: np.diff([rng.normal() > 0, (rng.normal() > 0) * True]), "a != b"),
        (lambda rng: rng.normal().sum(), "one number"),
        (lambda rng: rng.normal(dtype="f4"), "takes no dtype"),
        (lambda rng: rng.dirichlet([1, 1]), "has no dirichlet"),
        (lambda rng: rng.normal() + np.random.normal(), "rng that the function is given"),
        (lambda rng: rng.normal() + (np.random.random() < 1e-9), "rng that the function is given"),
        (lambda rng: rng.normal() + (random.random() < 1e-9), "rng that the function is given"),
        (lambda rng: rng.normal() + (OTHER.random() < 1e-9), "rng that the function is given"),
        (lambda rng: KEPT.append(rng.normal()) or KEPT[0], "another recording"),
        (lambda rng: rng.poisson(rng.normal()), r"sample \d+: poisson"),
        (lambda rng: np.log(rng.normal()), r"sample \d+: the result is NaN"),
        (lambda rng: None, "returned nothing"),
        (lambda rng: "text", "real numbers"),
        (in_place, r"x = x \* y"),
        (stored, "array of floats"),
    ],
)
def test_a_mistake_says_what_to_write_and_leaves_the_generator(function, advice):
    rng = lanerng.Generator(1)
    with pytest.raises((ValueError, AttributeError), match=advice):
        rng.simulate(lanerng.formula(function), 100)
    assert rng.random() == lanerng.Generator(1).random()


def test_a_value_cannot_depend_on_its_batch():
    with pytest.raises(lanerng.FormulaError, match=r"formula\.at"):
        lanerng.formula(lambda x: x / np.sum(x))(np.ones(3))
    with pytest.raises(ValueError, match="give the variates"):
        lanerng.expectation(lanerng.Generator(1), lambda rng: rng.normal())


@pytest.mark.parametrize("use", ["simulate", "expectation"])
def test_other_threads_run_and_ctrl_c_stops_it(use):
    slow = lanerng.formula(lambda rng: np.sin(rng.gamma(2, size=2000)).sum())
    rng = lanerng.Generator(1)
    call = {
        "simulate": lambda: rng.simulate(slow, 10**7),
        "expectation": lambda: lanerng.expectation(rng, slow, samples=10**7, threads=2),
    }[use]
    before = signal.signal(
        signal.SIGINT, signal.default_int_handler
    )  # A background job ignores it.
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        call()
    signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 20  # The whole run would take over a minute.
    assert rng.random() == lanerng.Generator(1).random()
