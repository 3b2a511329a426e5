"""A method's values never depend on how its arguments lie in memory, and no array is copied."""

import math
import tracemalloc

import lanerng
import numpy as np
import pytest
from lanerng import Generator

SHAPE = (3, 2, 211)  # More than one block of parameters.

# Each parameter is a choice among numbers that every type below holds exactly.
LOCATION, SCALE, COUNT, CHANCE = [-2, 0, 3], [1, 2, 5], [0, 7, 90], [0.25, 0.5, 0.75]
PARAMETERS = {
    **dict.fromkeys(["normal", "lognormal", "vonmises"], (LOCATION, SCALE)),
    **dict.fromkeys(["cauchy", "laplace", "logistic", "gumbel"], (LOCATION, [0, 1, 2])),
    **dict.fromkeys(["exponential", "rayleigh", "weibull", "poisson"], (COUNT,)),
    **dict.fromkeys(["standard_gamma", "power", "chisquare", "standard_t"], (SCALE,)),
    **dict.fromkeys(["beta", "f", "noncentral_chisquare", "wald", "log_gamma"], (SCALE, SCALE)),
    **dict.fromkeys(["bernoulli", "geometric", "logseries"], (CHANCE,)),
    **dict.fromkeys(["uniform", "integers", "equilikely"], (LOCATION, [4, 9, 100])),
    "gamma": ([0, 0.5, 3], [0, 1, 2]),
    "pareto": ([1, 3, 2**24],),
    "zipf": ([2, 3, 5],),
    "triangular": ([-2, 0], [1, 2], [3, 9]),
    "truncated_normal": (LOCATION, SCALE, [-1, 0], [2, 9]),
    "noncentral_f": (SCALE, [9, 20], COUNT),
    "binomial": (COUNT, CHANCE),
    "negative_binomial": ([0.5, 1, 9], CHANCE),
    "hypergeometric": (COUNT, [50, 100], [0, 5, 50]),
}


def laid_out(array, chance):
    """The same numbers, in a random type and order, with gaps, and perhaps out of alignment."""
    codes = ["f8", "f4", ">f8", "i8", "i4", "i2", "u1", "u8", "O"]
    with np.errstate(invalid="ignore"):
        dtype = chance.choice([c for c in codes if np.array_equal(array.astype(c), array)])
    order = chance.permutation(array.ndim)
    steps = chance.choice([1, -1, 2], array.ndim)
    shape = [array.shape[k] * abs(step) for k, step in zip(order, steps, strict=True)]
    room = np.zeros(shape, [("pad", "u1"), ("x", dtype)])["x"]
    room = room if chance.random() < 0.3 else room.copy()
    view = room[tuple(slice(None, None, step) for step in steps)].transpose(np.argsort(order))
    view[...] = array
    return view


def parameter_of(choices, chance):
    shape = [length if chance.random() < 0.7 else 1 for length in SHAPE]
    return chance.choice(choices, shape[chance.integers(3) :])


@pytest.mark.parametrize("name", PARAMETERS)
def test_any_layout_gives_the_values_of_a_loop(name):
    chance = np.random.default_rng(list(name.encode()))
    for _ in range(4):
        parameters = [parameter_of(choices, chance) for choices in PARAMETERS[name]]
        flat = [np.broadcast_to(each, SHAPE).ravel().tolist() for each in parameters]
        looped, rng = Generator(1), Generator(1)
        expected = [getattr(looped, name)(*each) for each in zip(*flat, strict=True)]
        found = getattr(rng, name)(*(laid_out(each, chance) for each in parameters), size=SHAPE)
        assert found.ravel().tolist() == expected
        assert rng.save() == looped.save()


@pytest.mark.parametrize("name", PARAMETERS)
def test_out_may_overlap_a_parameter(name):
    chance = np.random.default_rng(list(name.encode()))
    parameters = [chance.choice(choices, 3000) for choices in PARAMETERS[name]]
    expected = getattr(Generator(1), name)(*parameters)
    for place, parameter in enumerate(parameters):
        for shared in [np.s_[5:3005], np.s_[0:3000], np.s_[3004:4:-1]]:
            memory = np.zeros(3005, parameter.dtype)
            memory[shared] = parameter
            given = [*parameters[:place], memory[shared], *parameters[place + 1 :]]
            out = memory[5:].view(expected.dtype)
            assert np.array_equal(getattr(Generator(1), name)(*given, out=out), expected)


@pytest.mark.parametrize("engine", ["mrg32k3a", "xoshiro", "lehmer"])
def test_rows_of_multinomials_give_the_values_of_a_loop(engine):
    chance = np.random.default_rng(2)
    for length in [1, 3, 20]:
        trials = chance.choice([0, 10, 1000, 10**9], (1, 37))
        pvals = chance.integers(0, 4, (2, 37, length)) / 64  # The last takes what is left.
        looped = Generator(1, engine)
        expected = [
            [looped.multinomial(int(n), p) for n, p in zip(trials[0], rows, strict=True)]
            for rows in pvals
        ]
        given = laid_out(trials, chance), laid_out(pvals, chance)
        assert np.array_equal(Generator(1, engine).multinomial(*given), expected)
    assert np.array_equal(np.sum(expected, axis=-1)[0], trials[0])


def test_the_last_chance_of_a_multinomial_comes_from_an_exact_sum():
    chance = np.random.default_rng(3)
    ties = [[0.5, 2.0**-54, 2.0**-200], [0.5, 2.0**-54, 0], [0.5 + 2.0**-53, 2.0**-54, 0]]
    for first in [*ties, *chance.dirichlet([0.3] * 4, 100)[:, :3].tolist()]:
        rest = max(1 - math.fsum(first), 0)
        expected = np.empty(4, np.int64)
        table = lanerng._native.Table.of("multinomial", [np.array([1e15]), np.r_[first, rest]])
        Generator(1)._state.fill_from(table, expected, 1)
        assert np.array_equal(Generator(1).multinomial(10**15, [*first, 0.0]), expected)


@pytest.mark.parametrize("dtype", ["u1", "f4", "f8", "c16", "U3", "O", "M8[s]", "i2,f8"])
def test_shuffles_of_any_layout_follow_the_permutation(dtype):
    chance = np.random.default_rng(4)
    items = np.arange(4 * 5 * 6).reshape(4, 5, 6).astype(dtype)
    for axis in range(3):
        order = chance.permutation(3)
        x = np.empty((12, 12, 12), dtype).transpose(order)[:4, 9::-2, ::2]
        x[...] = items
        Generator(1).shuffle(x, axis)
        assert np.array_equal(x, items.take(Generator(1).permutation(x.shape[axis]), axis))

        x[...] = items
        expected = np.apply_along_axis(Generator(1).permutation, axis, items)
        assert np.array_equal(Generator(1).permuted(x, axis=axis, out=x), expected)
    x[...] = items
    flat = Generator(1).permutation(items.ravel())
    assert np.array_equal(Generator(1).permuted(x, out=x[::-1]).ravel(), flat)


def test_shuffles_and_broadcasts_copy_no_array(tmp_path):
    table = np.memmap(tmp_path / "table", np.uint8, "w+", shape=(10**5, 10))
    means, out = np.ones((10**4, 1), np.float32), np.empty((10**4, 100))
    tracemalloc.start()
    Generator(1).shuffle(table)
    Generator(1).shuffle(table[::2, 3])
    Generator(1).permuted(out, axis=1, out=out)
    Generator(1).normal(means, np.ones(100), out=out)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 30000
