"""Draws by address, and parts of arrays."""

import copy
import pickle

import lanerng
import numpy as np
import pytest
from lanerng import Generator, Keyed

NOISE = Keyed(42, purpose=1)
IDS = np.random.default_rng(1).integers(0, 2**64, 40, np.uint64)
RATES = np.linspace(0, 39, 40)


@pytest.mark.parametrize(
    ("method", "parameters", "options"),
    [
        ("normal", (RATES, 2), {"dtype": "f4"}),
        ("poisson", (RATES,), {}),
        ("gamma", (RATES, 2), {}),
        ("exponential", (RATES,), {}),
        ("pareto", (np.where(RATES % 2, 1e9, 3),), {}),
        ("geometric", (1 / (1 + RATES),), {}),
        ("bernoulli", (RATES / 40,), {"dtype": bool}),
        ("integers", (1 + RATES.astype(int),), {"dtype": np.int8}),
        ("integers", (7,), {"dtype": int}),
        ("random", (), {"dtype": "f2"}),
        ("zipf", (2,), {}),
    ],
)
def test_a_column_is_what_its_id_gives_alone(method, parameters, options):
    batch = NOISE.at(IDS, 7)
    first = getattr(batch, method)(*parameters, **options)
    more = getattr(batch, method)(*parameters, size=(2, 40), threads=2, **options)
    for j, particle in enumerate(IDS):
        own = [np.broadcast_to(each, 40)[j] for each in parameters]
        expected = getattr(NOISE.at(particle, 7), method)(*own, size=3, **options)
        assert [first[j], *more[:, j]] == expected.tolist()


def test_ids_may_be_written_in_any_way():
    expected = [NOISE.at(i, 0).random() for i in (5, 3, 2**63 + 1)]
    assert expected[2] != NOISE.at(2**63, 0).random()
    assert NOISE.at([5, 3, 2**63 + 1], 0).random().tolist() == expected
    for ids in (range(5, 2, -2), np.array([3, 9, 5], ">i2")[::-2], [5.0, 3.0], np.uint8([5, 3])):
        assert NOISE.at(ids, np.int32(0)).random().tolist() == expected[:2]
    grid = np.arange(12).reshape(3, 4).T
    assert (NOISE.at(grid, 0).random() == NOISE.at(range(12), 0).random()[grid]).all()
    assert NOISE.at([], 0).normal(size=(3, 0)).shape == (3, 0)
    assert NOISE.at([], 0).poisson([]).shape == (0,)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Keyed(1, 256), "purpose must be"),
        (lambda: Keyed(2**64), "seed must be"),
        (lambda: NOISE.at(0, 2**40), "step must be"),
        (lambda: NOISE.at(-1, 0), "an id must be"),
        (lambda: NOISE.at(np.array([1, -1]), 0), "an id must not be negative"),
        (lambda: NOISE.at([2**64], 0), "an id must be"),
        (lambda: NOISE.at([1.5], 0), "an id must be"),
        (lambda: NOISE.at(np.float32([2**24]), 0), "a float cannot tell"),
        (lambda: NOISE.at(np.ma.array([1, 2], mask=[0, 1]), 0), "some ids are masked"),
        (lambda: NOISE.at(IDS > 5, 0), "not a mask"),
        (lambda: NOISE.at(IDS, 0).normal(size=(40, 3)), "the last axes run over the ids"),
        (lambda: NOISE.at([1], 0).normal(RATES), "the last axes run over the ids"),
        (lambda: NOISE.at([1], 0).random((2**17 + 1, 1)), "id 1 has only"),
        (lambda: NOISE.at(1, 0).random(2**17 + 1), "out of draws"),
    ],
)
def test_a_bad_address_or_shape_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_failure_moves_nothing_and_a_copy_is_independent():
    batch = pickle.loads(pickle.dumps(NOISE)).at(IDS, 0)
    with pytest.raises(ValueError, match="element 39"):
        batch.poisson(38 - RATES)
    copies = copy.copy(batch), copy.deepcopy(batch)
    for each in (batch, *copies):
        assert (each.random() == NOISE.at(IDS, 0).random()).all()


@pytest.mark.parametrize("engine", ["mrg32k3a", "philox-32"])
@pytest.mark.parametrize(
    "part",
    [np.s_[2:5, 3:8], np.s_[3], np.s_[..., -2], np.s_[1::3, :99:2], np.s_[5:2], np.s_[-1, 4], ()],
)
@pytest.mark.parametrize(
    "call",
    [
        lambda rng, **options: rng.normal(1, 2, **options),
        lambda rng, **options: rng.standard_normal(dtype="f4", **options),
        lambda rng, **options: rng.random(dtype="f2", **options),
        lambda rng, **options: rng.geometric(0.1, **options),
        lambda rng, **options: rng.empirical([0, 1, 3], [0, 2, 1], **options),
    ],
)
def test_a_part_is_that_slice_of_the_whole(engine, part, call):
    rng, twin = Generator(1, engine), Generator(1, engine)
    for _ in range(2):
        found, expected = call(rng, size=(7, 9), part=part), call(twin, size=(7, 9))[part]
        assert np.shape(found) == expected.shape
        assert (found == expected).all()
        assert rng.save() == twin.save()


def test_a_part_may_be_of_vectors_or_go_to_out():
    cov = [[2, 1], [1, 2]]
    whole = Generator(1).multivariate_normal([0, 0], cov, 9)
    assert (Generator(1).multivariate_normal([0, 0], cov, 9, part=np.s_[3:5]) == whole[3:5]).all()
    out = np.empty(2)
    assert Generator(1).random(9, out=out, part=np.s_[3:5]) is out
    assert (out == Generator(1).random(9)[3:5]).all()


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda rng: rng.gamma(2, size=9, part=0), ValueError, "Keyed"),
        (lambda rng: rng.integers(6, size=9, part=0), ValueError, "rejects"),
        (lambda rng: rng.random(part=0), ValueError, "part needs size"),
        (lambda rng: rng.normal([1, 2], size=2, part=0), ValueError, "single numbers"),
        (lambda rng: rng.random(9, part=np.s_[::-1]), ValueError, "must be positive"),
        (lambda rng: rng.random(9, part=[1, 2]), ValueError, "slices and integers"),
        (lambda rng: rng.random(9, part=True), ValueError, "slices and integers"),
        (lambda rng: rng.random(9, part=9), IndexError, "outside"),
        (lambda rng: rng.random(9, part=(1, 2)), IndexError, "2 indices"),
        (lambda rng: rng.segment(0, 8).random(9, part=0), lanerng.SegmentExhausted, "only 8"),
    ],
)
def test_a_bad_part_is_refused(call, error, message):
    rng = Generator(1)
    with pytest.raises(error, match=message):
        call(rng)
    assert rng._state.place() == Generator(1).save()
