"""Dask's own random arrays on our generator, and lanerng.dask."""

import lanerng
import numpy as np
import pytest

da = pytest.importorskip("dask.array")
distributed = pytest.importorskip("distributed")
import lanerng.dask  # noqa: E402

SHAPE = 12, 10
MEANS = np.arange(1.0, 11)
ROWS = np.arange(1.0, 361).reshape(12, 10, 3)
PAIR = lanerng.formula(lambda rng: [rng.normal(), rng.poisson(3)])

IN_PARTS = [
    lambda rng, **k: rng.normal(1, 2, SHAPE, **k),
    lambda rng, **k: rng.random(SHAPE, np.float32, **k),
    lambda rng, **k: rng.gamma(2.5, size=SHAPE, method="inversion", **k),
    lambda rng, **k: rng.multivariate_normal([0, 1], np.eye(2), SHAPE, **k),
    lambda rng, **k: rng.dirichlet([1, 2, 3], SHAPE, **k),
    lambda rng, **k: rng.discrete(lanerng.Discrete([1, 2, 3]), SHAPE, **k),
    lambda rng, **k: rng.simulate(PAIR, SHAPE, **k),
]
BY_IDS = [
    lambda rng, **k: rng.gamma(2.5, size=SHAPE, dtype="f4", **k),
    lambda rng, **k: rng.integers(1, 7, SHAPE, **k),
    lambda rng, **k: rng.integers(MEANS, 20, SHAPE, **k),
    lambda rng, **k: rng.poisson(MEANS, SHAPE, **k),
    lambda rng, **k: rng.normal(ROWS[..., 0], MEANS, **k),
    lambda rng, **k: rng.choice([5.0, 6, 7], SHAPE, p=[1, 2, 3], **k),
    lambda rng, **k: rng.categorical(logits=ROWS, **k),
    lambda rng, **k: rng.categorical([1, 2, 3], SHAPE, **k),
    lambda rng, **k: rng.dirichlet(ROWS, **k),
]


@pytest.fixture(scope="module")
def cluster():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.LocalCluster(**options) as local, distributed.Client(local) as client:
        yield client


@pytest.mark.parametrize("call", IN_PARTS + BY_IDS)
def test_values_do_not_depend_on_the_chunks(call, cluster):
    plain = lanerng.Generator(7)
    if call in IN_PARTS:
        expected = call(plain)
    else:
        seed = int(plain.integers(2**64, dtype=np.uint64))
        expected = call(lanerng.Keyed(seed).at(np.arange(120).reshape(SHAPE), 0))
    for chunks, scheduler in (((5, 3), cluster), ("auto", "sync"), ((1, 10), "threads")):
        rng = lanerng.dask.default_rng(7)
        array = call(rng, chunks=chunks)
        assert (array.shape, array.dtype) == (expected.shape, expected.dtype)
        assert np.array_equal(array.compute(scheduler=scheduler), expected)
        assert rng.rng.save() == plain.save()


def test_each_call_gives_other_values_and_parameters_may_be_lazy(cluster):
    rng = lanerng.dask.default_rng(1)
    first, second = rng.normal(size=1000, chunks=300), rng.normal(size=1000, chunks=300)
    assert (first != second).all().compute()
    rates = rng.gamma(3, size=10**5, chunks=30000)
    assert abs(rng.poisson(rates, chunks=7000).mean().compute() - 3) < 0.04
    assert rng.random(10**15, chunks=10**12).npartitions == 1000
    with pytest.raises(ValueError, match="shape must be"):
        rng.gamma(-1, size=10)


def test_dasks_own_generator_takes_ours(cluster):
    def arrays():
        rng = da.random.default_rng(lanerng.default_rng(5))
        return [
            rng.normal(size=2000, chunks=500),
            rng.integers(10**9, size=2000, chunks=500),
            rng.random(2000, chunks=500),
            rng.choice(10**9, 2000, chunks=500),
            rng.standard_exponential(2000, chunks=500),
            rng.permutation(2000),
        ]

    for there, here in zip(arrays(), arrays(), strict=True):
        values = there.compute()
        assert np.array_equal(values, here.compute(scheduler="sync"))
        assert len(set(values)) == 2000
