"""Seeded differential tests against NumPy's Generator: types, shapes, errors and distributions."""

import inspect

import lanerng
import numpy as np
import pytest
from scipy import stats

BIG = 2**63


def both():
    return lanerng.Generator(1), np.random.default_rng(1)


def test_no_method_is_left_to_numpy():
    public = [name for name in dir(np.random.Generator) if not name.startswith("_")]
    inherited = [
        n for n in public if getattr(lanerng.Generator, n) is getattr(np.random.Generator, n)
    ]
    assert inherited == ["bit_generator"]


def test_every_method_takes_numpys_arguments_in_numpys_order():
    for name, method in vars(np.random.Generator).items():
        if not name.startswith("_") and callable(method):
            theirs = list(inspect.signature(method).parameters)
            ours = list(inspect.signature(getattr(lanerng.Generator, name)).parameters)
            assert ours[: len(theirs)] == theirs, name


@pytest.mark.parametrize(
    "call",
    [
        "exponential(0)",
        "exponential([0, 0.0], (3, 2))",
        "gamma(0, 2)",
        "gamma([0, 2], [3, 0])",
        "standard_gamma(0, 2, np.float32)",
        "laplace([1, 2], 0)",
        "logistic(3, 0, 2)",
        "gumbel(3, 0)",
        "rayleigh(0)",
        "weibull(0, 3)",
        "normal(2, 0)",
        "logseries(0, 3)",
        "zipf(2000)",
        "hypergeometric(5, 0, [0, 3, 5])",
        "binomial([0, 7], [0.5, 1])",
        "normal(size=0)",
        "normal([], 1)",
        "poisson(np.empty((0, 3)))",
        "integers(0, 0, 0)",
        "integers(5, 2, (2, 0), np.int8)",
        "integers(3, 4)",
        "integers(3, 4, ())",
        "integers(3, 4, dtype=int)",
        "integers(1, 2, dtype=bool)",
        "integers(1, 2, dtype=np.bool_)",
        "integers(3, 4, dtype=np.uint8)",
        "integers(2 * BIG - 1, 2 * BIG, dtype=np.uint64)",
        "integers(np.array([BIG], 'u8'), np.array([BIG + 1], object), dtype=np.uint64)",
        "choice([], 0)",
        "choice(0, (3, 0))",
        "choice(1)",
        "choice([7.5])",
        "choice([None], ())",
        "choice([[1, 2]], 3)",
        "choice(np.ones((2, 1)), (3, 4), axis=1)",
        "choice(3, 2, p=[0, 1, 0])",
        "permutation(0)",
        "permutation([[1, 2], [1, 2]])",
        "permuted(np.array([[1, 1], [2, 2]], object), axis=1)",
        "multinomial(5, [0, 1, 0], (2, 1))",
        "multinomial([[3], [4]], [[1, 0], [0, 0.2]])",
        "dirichlet([0, 2], 2)",
        "multivariate_hypergeometric([2, 0, 3], 5, 2, 'count')",
        "multivariate_hypergeometric([], 0)",
        "multivariate_normal([1, 2], np.zeros((2, 2)), 3, 'raise', 1e-6, method='eigh')",
    ],
)
def test_a_certain_result_is_numpys_in_value_type_and_shape(call):
    ours, theirs = (eval(f"rng.{call}", {**globals(), "rng": rng}) for rng in both())
    assert type(ours) is type(theirs)
    np.testing.assert_array_equal(ours, theirs, strict=True)


@pytest.mark.parametrize(
    "call",
    [
        "normal(size=2.5)",
        "normal(size=-1)",
        "normal([1, 2], size=3)",
        "normal('a')",
        "exponential(-0.0)",
        "exponential([1, -1])",
        "random(dtype=int)",
        "random(out=np.empty(3, int))",
        "random(out=np.empty(6)[::2])",
        "integers(1, dtype=float)",
        "integers(0, 300, dtype=np.uint8)",
        "integers(0, 2 * BIG)",
        "poisson([1, np.nan])",
        "choice(3, 4, replace=False)",
        "choice([], 1)",
        "choice(3, p=[1, np.nan, 0])",
        "shuffle(np.array(3))",
        "shuffle([1, 2], axis=1)",
        "permutation('ab')",
        "permuted([1.5], out=np.zeros(1, int))",
        "hypergeometric(1, 1, 3)",
        "zipf(1)",
        "logseries(1)",
        "wald(0, 1)",
        "vonmises(0, -1)",
        "f(0, 1)",
        "noncentral_chisquare(1, -1)",
        "multinomial(-1, [1])",
        "multinomial(1, [0.7, 0.7, 0])",
        "dirichlet([-1, 1])",
        "multivariate_hypergeometric([1, 2], 4)",
        "multivariate_normal([0, 0], [[1, 2], [2, 1]], check_valid='raise')",
        "multivariate_normal([0, 0], [[1, 2], [2, 1]], method='cholesky')",
        "multivariate_normal([0, 0], np.eye(2), method='other')",
    ],
)
def test_an_error_is_of_numpys_class_and_moves_nothing(call):
    ours, theirs = both()
    before = ours.save()
    with pytest.raises((ValueError, TypeError, NotImplementedError)) as expected:
        eval(f"theirs.{call}")
    with pytest.raises(expected.type):
        eval(f"ours.{call}")
    assert theirs is not ours
    assert ours.save() == before


@pytest.mark.parametrize(
    "call",
    [
        "normal(10**400)",
        "normal([10**400])",
        "uniform(-1e308, 1e308)",
        "normal(size=10**30)",
        "binomial(10**30, 0.5)",
        "normal(0, np.nan)",
        "vonmises(0, np.nan)",
        "choice(10**30)",
        "permutation(10**30)",
        "multinomial(10**400, [1])",
    ],
)
def test_a_huge_or_nan_argument_is_a_value_error(call):
    with pytest.raises(ValueError, match=r"must|too large"):
        eval(f"lanerng.Generator(1).{call}")


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("f", (3, 9)),
        ("noncentral_chisquare", (0.5, 3)),
        ("noncentral_f", (3, 9, 2)),
        ("vonmises", (3, 2)),
        ("wald", (2, 3)),
        ("zipf", (1.5,)),
        ("logseries", (0.99,)),
        ("hypergeometric", (300, 100, 250)),
        ("multinomial", (300, [0.5, 0.1, 0.4])),
        ("dirichlet", ([0.1, 2, 3],)),
        ("multivariate_hypergeometric", ([300, 100, 250], 400)),
    ],
)
def test_the_distribution_is_numpys(name, arguments):
    ours, theirs = (getattr(rng, name)(*arguments, 50000).reshape(50000, -1) for rng in both())
    assert ours.dtype == theirs.dtype
    assert stats.ks_2samp(ours, theirs, method="asymp").pvalue.min() > 1e-4


def test_a_fortran_ordered_out_is_filled_in_memory_order():
    out = np.empty((3, 4), order="F")
    shapes = np.arange(1.0, 13).reshape(3, 4)
    lanerng.Generator(1).standard_gamma(shapes, out=out)
    assert np.array_equal(out.T, lanerng.Generator(1).standard_gamma(shapes.T))


def test_a_bad_covariance_can_warn_as_numpys_does():
    rng = lanerng.Generator(1)
    with pytest.warns(RuntimeWarning, match="positive semi-definite"):
        x = rng.multivariate_normal([0, 0], [[1, 2], [2, 1]], 20000, check_valid="warn")
    np.testing.assert_allclose(np.cov(x.T), [[2, 1], [1, 2]], atol=0.08)


def test_a_bad_element_is_named():
    with pytest.raises(ValueError, match="element 2: binomial: p"):
        lanerng.Generator(1).binomial(3, [0.1, 0.2, 2])


@pytest.mark.parametrize(
    "make",
    [
        list,
        np.array,
        lambda x: np.array(x, "i1"),
        lambda x: np.array(x, object),
        lambda x: np.repeat(x, 2)[::2],
        np.ma.array,
        lambda x: np.c_[x, x],
    ],
)
def test_every_container_gets_the_same_shuffle(make):
    items = make(range(20))
    lanerng.Generator(1).shuffle(items)
    assert (
        np.reshape(items, (20, -1))[:, 0].tolist() == lanerng.Generator(1).permutation(20).tolist()
    )


def test_permuted_shuffles_each_run_on_its_own():
    x = np.tile(np.arange(9), (50, 1))
    mixed = lanerng.Generator(1).permuted(x.T, axis=0).T
    assert np.array_equal(np.sort(mixed), x)
    assert len(np.unique(mixed, axis=0)) == 50


def test_choice_takes_more_weights_than_a_table_holds():
    weights = np.zeros(2**22 + 5)
    weights[[3, -1]] = 1, 3
    picks = lanerng.Generator(1).choice(len(weights), 4000, p=weights)
    assert set(picks.tolist()) == {3, 2**22 + 4}
    assert abs(np.mean(picks == 3) - 0.25) < 0.03
