"""Masks, reals of 16 bits, and default_rng. NumPy and ml_dtypes give the expected roundings."""

import pickle
import sys

import lanerng
import numpy as np
import pytest
from producers import Producer

ENGINES = ["xoshiro-32", "philox-32", "xoshiro", "mrg32k3a"]
REALS = [
    ("normal", (0, 1)),
    ("normal", (0, 1e-6)),  # These are subnormal in float16.
    ("normal", (-60000, 400)),
    ("normal", (np.linspace(-9, 9, 7001), 2)),
    ("exponential", (3,)),
    ("gamma", (0.05,)),
    ("lognormal", (0, 1)),
    ("beta", (2, 5)),
    ("multivariate_normal", ([1, 2, 3], np.eye(3) + 1)),
]


def dtype_named(name):
    return np.dtype(pytest.importorskip("ml_dtypes").bfloat16 if name == "bfloat16" else name)


@pytest.mark.parametrize("name", ["float16", "bfloat16"])
@pytest.mark.parametrize(("method", "parameters"), REALS)
def test_a_real_is_the_float_rounded_to_nearest(name, method, parameters):
    dtype = dtype_named(name)
    for engine in ENGINES:
        small, wide = lanerng.Generator(3, engine), lanerng.Generator(3, engine)
        found = getattr(small, method)(*parameters, size=7001, dtype=name)
        expected = getattr(wide, method)(*parameters, size=7001, dtype="float32").astype(dtype)
        assert (found.dtype, found.tobytes()) == (dtype, expected.tobytes())
        assert small.save() == wide.save()


@pytest.mark.parametrize("name", ["float16", "bfloat16"])
def test_values_stay_inside_their_bounds(name):
    rng, dtype = lanerng.default_rng(1), dtype_named(name)
    u = rng.random(10**6, dtype).astype(float)
    assert u.min() > 0
    assert u.max() == 1 - 2.0 ** (-11 if name == "float16" else -8)
    assert abs(u.mean() - 0.5) < 0.0012
    for low, high in [(0.1, 0.3), (-0.7, -0.69), (-1e-7, 1e-7), (np.full(9999, 0.1), 0.11)]:
        x = rng.uniform(low, high, 9999, dtype=dtype).astype(float)
        assert np.all((low <= x) & (x < high))
    x = rng.truncated_normal(0, 1, 0.1, 0.2, 9999, dtype=dtype).astype(float)
    assert np.all((x >= 0.1) & (x <= 0.2))
    assert 0 < rng.random(dtype=dtype) < 1


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("dtype", [bool, np.uint8])
def test_a_mask_is_the_integers_narrowed(engine, dtype):
    small, wide = lanerng.Generator(3, engine), lanerng.Generator(3, engine)
    for p, size in [(0.3, 5), (0.3, 2**20 + 1), (1e-9, 99), (np.linspace(0.1, 0.9, 999), 999)]:
        mask = small.bernoulli(p, size, dtype=dtype, threads=2)
        assert mask.dtype == dtype
        assert np.array_equal(mask.view(np.uint8), wide.bernoulli(p, size))
    assert small.bernoulli(1, dtype=dtype) == wide.bernoulli(1) == 1
    assert small.save() == wide.save()


def test_small_tensors_and_sobol_points_are_filled_in_place():
    rng, twin = lanerng.default_rng(2), lanerng.default_rng(2)
    half, mask, dice = np.empty((3, 5), np.float16), np.empty(99, bool), np.empty(99, np.uint8)
    rng.normal(out=Producer(half))
    rng.bernoulli(0.5, out=Producer(mask))
    rng.integers(1, 7, out=dice)
    assert np.array_equal(half, twin.normal(size=(3, 5), dtype="f4").astype("f2"))
    assert np.array_equal(mask, twin.bernoulli(0.5, 99))
    assert np.array_equal(dice, twin.integers(1, 7, 99))
    points = lanerng.Sobol(7, 1).normal(size=1000, dtype="f2")
    assert np.array_equal(points, lanerng.Sobol(7, 1).normal(size=1000, dtype="f4").astype("f2"))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda rng: rng.normal(0, 6000, 9, dtype="f2"), "could reach 78000"),
        (lambda rng: rng.normal([0, 7e4], dtype="f2"), "element 1.*float16"),
        (lambda rng: rng.lognormal(0, 2, 0, dtype="f2"), "float16"),
        (lambda rng: rng.standard_cauchy(dtype="f2"), "float16"),
        (lambda rng: rng.standard_t(3, 9, dtype="f2"), "no bound"),
        (lambda rng: rng.uniform(1.0001, 1.0002, 9, dtype="f2"), "no float16 lies between"),
        (lambda rng: rng.normal(0, np.nan, 9, dtype="f2"), "stddev"),
        (lambda rng: rng.pareto(2, 9, dtype="f2"), "float16"),
        (lambda rng: rng.poisson(100, 9, dtype="u1"), "uint8"),
        (lambda rng: rng.binomial(2, 0.5, 9, dtype=bool), "bool"),
        (lambda rng: rng.equilikely(-1, 1, 9, dtype="u1"), "low"),
        (lambda rng: rng.multinomial([3, 4], [0.5, 0.5], dtype="u1"), "64 or 32 bits"),
        (lambda rng: rng.bernoulli(0.5, 9, dtype="i1"), "uint8 or bool"),
        (lambda rng: rng.normal(size=9, dtype=">f2"), "float16 or bfloat16"),
        (lambda rng: rng.normal(size=9, dtype="V2"), "float16 or bfloat16"),
    ],
)
def test_what_might_not_fit_is_refused(call, cause):
    rng = lanerng.default_rng(1)
    with pytest.raises(ValueError, match=cause):
        call(rng)
    assert rng.save() == lanerng.default_rng(1).save()


def test_bfloat16_names_the_package_that_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "ml_dtypes", None)
    with pytest.raises(ValueError, match="ml_dtypes"):
        lanerng.default_rng(1).normal(size=3, dtype="bfloat16")


def test_default_rng_takes_what_numpys_takes():
    rng = lanerng.default_rng(42)
    assert rng.bytes(8).hex() == "9f6876444f4d76d0"  # Java's Xoshiro256PlusPlus at this seed.
    assert lanerng.default_rng(rng) is rng
    assert pickle.loads(pickle.dumps(rng)).random() == rng.random()
    for seed in [None, 2**100, [1, 2], np.arange(3), np.random.SeedSequence(5)]:
        assert lanerng.default_rng(seed).spawn(1)[0].engine == "xoshiro-32"
    assert lanerng.default_rng(lanerng.BitGenerator(1, "philox")).engine == "philox"
    for make in [np.random.default_rng, np.random.PCG64, np.random.RandomState]:
        theirs = make(7)
        first = lanerng.default_rng(theirs).random()
        assert (
            lanerng.default_rng(make(7)).random() == first != lanerng.default_rng(theirs).random()
        )


@pytest.mark.parametrize("dtype", ["f8", "f4", "f2", "bfloat16"])
def test_a_mask_may_be_of_reals(dtype):
    kind = pytest.importorskip("ml_dtypes").bfloat16 if dtype == "bfloat16" else np.dtype(dtype)
    chances = np.linspace(0, 1, 70)
    expected = lanerng.Generator(2).bernoulli(chances)
    made, out = lanerng.Generator(2).bernoulli(chances, dtype=dtype), np.empty(70, kind)
    assert made.dtype == kind
    assert lanerng.Generator(2).bernoulli(chances, out=out) is out
    assert np.array_equal(made.astype(int), expected)
    assert np.array_equal(out.astype(float), expected)
    assert lanerng.Generator(2).bernoulli(1.0, dtype=dtype) == 1


def test_chances_may_be_bfloat16():
    chances = np.array([0.5, 0.125, 0.375] * 9).astype(pytest.importorskip("ml_dtypes").bfloat16)
    wide = chances.astype(float)
    assert np.array_equal(
        lanerng.Generator(2).bernoulli(chances), lanerng.Generator(2).bernoulli(wide)
    )
    assert np.array_equal(
        lanerng.Generator(2).choice(27, 9, p=chances), lanerng.Generator(2).choice(27, 9, p=wide)
    )
