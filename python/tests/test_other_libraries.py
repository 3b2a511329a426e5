"""Our generators in SciPy, pandas, scikit-learn and Numba, and seeded as NumPy's are."""

import copy
import pickle

import lanerng
import numba
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.ensemble import RandomForestRegressor

DATA = np.arange(12.0)


@pytest.mark.parametrize(
    "use",
    [
        lambda rng: stats.norm.rvs(size=3, random_state=rng),
        lambda rng: stats.vonmises(2).rvs(3, random_state=rng),
        lambda rng: stats.nchypergeom_fisher(90, 50, 40, 2).rvs(20, random_state=rng),
        lambda rng: stats.bootstrap((DATA,), np.mean, n_resamples=50, rng=rng).standard_error,
        lambda rng: (
            stats.permutation_test(
                (DATA, DATA**2), lambda a, b: a.mean(), n_resamples=9, rng=rng
            ).null_distribution
        ),
        lambda rng: stats.qmc.Sobol(2, rng=rng).random(4),
        lambda rng: pd.Series(DATA).sample(5, random_state=rng).to_numpy(),
        lambda rng: np.random.default_rng(rng).normal(size=3),
    ],
)
def test_a_library_takes_the_generator_and_moves_it_on(use):
    rng = lanerng.Generator(1)
    first = use(rng)
    assert np.array_equal(first, use(lanerng.Generator(1)))
    assert not np.array_equal(first, use(rng))


def test_scipys_normals_are_ours():
    assert stats.norm.rvs(random_state=lanerng.Generator(1)) == lanerng.Generator(1).normal()


@pytest.mark.parametrize("engine", ["mrg32k3a", "lehmer", "xoshiro"])
def test_numpys_formulas_get_even_bits(engine):
    theirs = np.random.Generator(lanerng.BitGenerator(1, engine))
    assert stats.kstest(theirs.normal(size=20000), "norm").pvalue > 1e-4
    words = theirs.bit_generator.random_raw(20000)
    assert abs(np.unpackbits(words.view("u1")).reshape(-1, 64).mean(0) - 0.5).max() < 0.015


def test_the_bit_generator_pickles_spawns_and_restores():
    bits = lanerng.BitGenerator(1, "philox")
    state, twin = bits.state, pickle.loads(pickle.dumps(bits))
    words = bits.random_raw(3)
    assert np.array_equal(twin.random_raw(3), words)
    bits.state = state
    assert np.array_equal(bits.random_raw(3), words)
    assert len({child.random_raw() for child in bits.spawn(3) + bits.spawn(3)}) == 6


def test_scikit_learn_takes_it_through_random_state():
    def predict(seed):
        forest = RandomForestRegressor(
            3, random_state=np.random.RandomState(lanerng.BitGenerator(seed))
        )
        return copy.deepcopy(forest).fit(DATA[:, None], DATA).predict(DATA[:, None]).tolist()

    assert predict(1) == predict(1) != predict(2)


def test_numba_draws_from_it_and_running_out_is_never_silent():
    draw = numba.njit(lambda rng: rng.standard_normal(100))
    rng = lanerng.Generator(1)
    assert np.array_equal(
        draw(rng), np.random.Generator(lanerng.BitGenerator(1)).standard_normal(100)
    )
    assert rng.save() != lanerng.Generator(1).save()
    for call in (
        draw,
        lambda g: np.random.Generator(g.bit_generator).gamma(2, size=100),
        lambda g: np.random.RandomState(g.bit_generator).shuffle(list(range(100))),
        lambda g: g.bit_generator.random_raw(100),
    ):
        with pytest.raises(lanerng.SegmentExhausted, match="segment has only 0 left"):
            call(lanerng.Generator(1).segment(0, 25))


def test_seeds_are_taken_as_numpy_takes_them():
    seeds = [7, 7 + 2**64, 7 + 2**200, [7, 1], np.array([1, 7]), np.random.SeedSequence(8), None]
    assert len({lanerng.Generator(seed).random() for seed in seeds}) == len(seeds)
    assert (
        lanerng.Generator([7, 1]).random()
        == lanerng.Generator(np.random.SeedSequence([7, 1])).random()
    )
    for bad, error in ((-1, ValueError), ([-1], ValueError), (0.5, TypeError), ([0.5], TypeError)):
        with pytest.raises(error):
            lanerng.Generator(bad)


def test_children_are_new_every_time_and_after_a_pickle():
    rng = lanerng.Generator(1, "xoshiro")
    family = [rng, *rng.spawn(2), *pickle.loads(pickle.dumps(rng)).spawn(2)]
    family += [*family[1].spawn(2), *rng.stream(1).spawn(2), *rng.stream(2).spawn(2)]
    assert {child.engine for child in family} == {"xoshiro"}
    assert len({child.random() for child in family}) == len(family)
    with pytest.raises(ValueError, match="use stream"):
        lanerng.Generator(1, "lehmer").spawn(1)


@numba.njit(parallel=True)
def in_workers(generators, count):
    totals = np.zeros(len(generators))
    for i in numba.prange(len(generators)):
        for _ in range(count):
            totals[i] += generators[np.int64(i)].random()
    return totals


@pytest.mark.skipif(numba.get_num_threads() < 2, reason="Numba has only one thread here")
def test_a_failure_in_a_worker_of_numba_reaches_the_caller():
    rng = lanerng.Generator(1)
    streams = numba.typed.List([rng.stream(0), rng.stream(1)])
    assert in_workers(streams, 10**4) == pytest.approx([5000, 5000], rel=0.03)
    with pytest.raises(lanerng.SegmentExhausted, match="out of draws"):
        in_workers(numba.typed.List([rng.stream(0), rng.stream(2).segment(0, 9)]), 10).sum()
    with pytest.raises(ValueError, match="several threads drew"):
        in_workers(numba.typed.List([rng.stream(3)] * 2), 10**7).sum()
