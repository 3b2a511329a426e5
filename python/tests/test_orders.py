"""Permutation, categorical, Discrete, and rows of parameters."""

import pickle

import lanerng
import numpy as np
import pytest


def by_the_manual(size, seed, x):
    """The steps of docs/sequences.md, for more than 16 items."""

    def split_mix(state):
        while True:
            z = state = (state + 0x9E3779B97F4A7C15) % 2**64
            z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
            z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
            yield z ^ z >> 31

    def hashed(value, key):
        for half, factor in ((key % 2**32, 0xD2511F53), (key >> 32, 0xCD9E8D57)):
            product = (value ^ half) * factor
            value = product % 2**32 ^ product >> 32
        return value

    words = split_mix(next(split_mix(seed)) ^ size)
    key, step = next(words), next(words) | 1
    bits = (size - 1).bit_length()
    columns = 2 ** (32 if bits == 63 else bits // 2)
    rows = -(-size // columns)
    while True:
        row, column = divmod(x, columns)
        for k in range(max(5, 3 - (-24 // ((bits - 1) // 2)))):
            column = (column + hashed(row, (key + 2 * k * step) % 2**64)) % columns
            row = (row + (hashed(column, (key + (2 * k + 1) * step) % 2**64) * rows >> 32)) % rows
        if (x := row * columns + column) < size:
            return x


@pytest.mark.parametrize("size", [17, 1000, 2**32 + 1, 10**18, 2**63])
def test_an_order_is_what_the_manual_says(size):
    order, places = lanerng.Permutation(size, 9), [0, 1, 16, size // 3, size - 1]
    expected = [by_the_manual(size, 9, x) for x in places]
    assert order[places].tolist() == [order[x] for x in places] == expected
    assert order.index(expected).tolist() == places
    assert order[-1] == order[[-1]][0] == order[:: -1 - size // 2][0] == expected[-1]


@pytest.mark.parametrize("size", [0, 1, 7, 5000])
def test_it_is_indexed_as_an_array_is(size):
    order = lanerng.Permutation(size, 3)
    array = np.asarray(order)
    assert sorted(order) == list(range(len(order)))
    assert list(reversed(order)) == array[::-1].tolist()
    places = np.arange(-size, size).reshape(-1, 2).T
    for index in (
        np.s_[2:],
        np.s_[::-3],
        np.s_[5:1],
        np.s_[-4 : 10**9 : 2],
        places,
        places.astype("i2"),
        [],
    ):
        assert np.array_equal(order[index], array[index])
    assert np.array_equal(order.take(np.s_[:], dtype="u4", threads=2), array)
    assert pickle.loads(pickle.dumps(order)) == order != lanerng.Permutation(size, 4)
    assert (size - 1 in order) == (size > 0)
    for beyond in (size, -size - 1, [size], 2**70):
        with pytest.raises(IndexError):
            order[beyond]


def test_mistakes_with_an_order():
    order = lanerng.Permutation(2**40, 1)
    for call in (
        lambda: order[1.5],
        lambda: order[[True, False]],
        lambda: order.index(-1),
        lambda: order.take([1], dtype="i4"),
        lambda: lanerng.Permutation(2**63 + 1, 1),
        lambda: lanerng.Permutation(5, -1),
    ):
        with pytest.raises(ValueError, match=r"must|out of range"):
            call()


@pytest.mark.parametrize("length", [4, 300])
@pytest.mark.parametrize("dtype", ["f8", "f4", "f2", ">f8", "i2"])
def test_categorical_is_numpys_line_in_any_layout(length, dtype):
    rows = (np.random.default_rng(1).random((length, 30, 7)) * 5 + 1).astype(dtype).T[::-1]
    u = lanerng.Generator(1).random((7, 30, 1))
    for name, weights in (("weights", rows.astype(float)), ("logits", np.exp(rows.astype(float)))):
        sums = np.cumsum(weights, axis=-1)
        expected = np.sum(sums <= u * sums[..., -1:], axis=-1)
        assert np.array_equal(lanerng.Generator(1).categorical(**{name: rows}), expected)


@pytest.mark.parametrize("length", [3, 1000])
def test_one_row_may_be_repeated(length):
    row = np.arange(length)
    found = lanerng.Generator(1).categorical(row, 5000, dtype="i4")
    assert np.array_equal(found, lanerng.Generator(1).categorical(np.tile(row, (5000, 1))))
    assert lanerng.Generator(1).categorical(row) == found[0]
    noise = lanerng.Keyed(1)
    assert (
        noise.at([4, 8], 0).categorical(row, (3, 2))[2, 1] == noise.at(8, 0).categorical(row, 3)[2]
    )
    with pytest.raises(ValueError, match="either weights or logits"):
        lanerng.Generator(1).categorical(row, logits=row)


def test_a_discrete_table_gives_what_choice_does():
    weights = np.arange(1000.0)
    table = pickle.loads(pickle.dumps(lanerng.Discrete(weights)))
    expected = lanerng.Generator(1).choice(1000, 500, p=weights)
    assert np.array_equal(lanerng.Generator(1).discrete(table, 500), expected)
    assert np.array_equal(lanerng.Generator(1).choice(1000, 500, p=table), expected)
    rising = lanerng.Generator(1).discrete(table, 500, method="inversion")
    assert np.array_equal(rising, lanerng.Generator(1).categorical(weights, 500))
    assert set(lanerng.Generator(1).discrete(lanerng.Discrete([1, 0, 1], [-5, 6, 7]), 99)) == {
        -5,
        7,
    }


@pytest.mark.parametrize("engine", ["xoshiro-32", "mrg32k3a", "lehmer"])
def test_rows_of_alphas_give_what_a_loop_does(engine):
    alphas = np.random.default_rng(1).choice([0, 0.01, 1, 2.5, 300], (70, 3)) + np.array(
        [0, 0, 1.0]
    )
    rng = lanerng.Generator(1, engine)
    expected = [rng.dirichlet(row) for row in alphas]
    assert np.array_equal(lanerng.Generator(1, engine).dirichlet(alphas), expected)
    alphas[66, 1] = np.nan
    with pytest.raises(ValueError, match="row 66: dirichlet: each alpha"):
        rng.dirichlet(alphas)


def test_a_batch_has_choice_and_dirichlet():
    noise, ids = lanerng.Keyed(1), [9, 2, 5]
    for call in (
        lambda rng, size: rng.choice(list("abcd"), size),
        lambda rng, size: rng.choice(4, size, p=[1, 2, 3, 4]),
        lambda rng, size: rng.dirichlet([0.5, 2], size),
    ):
        assert np.array_equal(call(noise.at(ids, 0), (20, 3))[:, 1], call(noise.at(2, 0), 20))
    own = noise.at(ids, 0).dirichlet([[1, 2], [3, 4], [5, 6]])
    assert np.array_equal(own[2], noise.at(5, 0).dirichlet([5, 6]))
