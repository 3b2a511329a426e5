"""Seeds and integrands, as users write them. It needs only NumPy, so the oldest one runs it too."""

import copy
import pickle

import lanerng
import numpy as np
import pytest
from lanerng import BitGenerator, Generator, Sobol, integrate


@pytest.mark.parametrize("kind", [np.random.RandomState, np.random.Generator])
def test_numpys_classes_on_our_bits_copy_and_pickle(kind):
    rng = kind(BitGenerator(1, "philox"))
    rng.normal()
    copies = copy.deepcopy(rng), pickle.loads(pickle.dumps(rng))
    assert [each.normal() for each in copies] == [rng.normal()] * 2


@pytest.mark.parametrize("engine", ["mrg32k3a", "philox"])
def test_numpys_global_seed_keeps_the_engine(engine):
    before = np.random.get_bit_generator()
    np.random.set_bit_generator(BitGenerator(1, engine))
    try:
        np.random.seed(3)
        assert np.random.get_bit_generator().state == BitGenerator(3, engine).state
    finally:
        np.random.set_bit_generator(before)
    with pytest.raises(ValueError, match="its engine is xoshiro"):
        BitGenerator(1, engine).state = BitGenerator(1, "xoshiro").state


@pytest.mark.parametrize("kind", [np.random.SeedSequence, np.random.default_rng, Generator])
def test_sobol_takes_the_seeds_that_scipy_does(kind):
    points = [Sobol(2, kind(seed)).random(4).tolist() for seed in (1, 1, 2)]
    assert points[0] == points[1] != points[2]


@pytest.mark.parametrize(
    ("reduced", "batched"),
    [
        (lambda x: np.sum(x**2), lambda x: np.sum(x**2, axis=0)),
        (np.max, lambda x: np.max(x, axis=0)),
        (np.linalg.norm, lambda x: np.linalg.norm(x, axis=0)),
        (lambda x: bool(np.sum(x) > 0.1), lambda x: np.sum(x, axis=0) > 0.1),
        (lambda x: [x[0], np.prod(x)], lambda x: [x[0], x[0] * x[1]]),
        (lambda x: np.square(x, out=x).sum(), lambda x: np.sum(x**2, axis=0)),
        (lambda _: 1.0, lambda x: np.ones(x.shape[1])),
    ],
)
def test_one_number_for_a_batch_means_a_call_for_each_point(reduced, batched):
    found, expected = (
        integrate(Generator(1), f, [0, 0], [1, 1], samples=2049, threads=2)
        for f in (reduced, batched)
    )
    assert found.value == pytest.approx(expected.value, rel=1e-14)
    assert np.shape(found.value) == np.shape(expected.value)


@pytest.mark.parametrize(
    "f",
    [
        lambda x: np.ma.log(x[0] - 0.5),
        lambda x: [x[0], np.ma.log(x[0] - 0.5)],
        lambda x: np.ma.log(x - 0.5).sum(),
    ],
)
def test_masked_values_are_refused(f):
    with pytest.raises(ValueError, match="masked"):
        integrate(Generator(1), f, 0, 1)


def test_an_estimate_resumes_and_another_generator_is_told_what_to_pass():
    def run(rng, samples, resume=""):
        return integrate(rng, lambda x: x[0], 0, 1, samples=samples, resume=resume)

    first = run(Generator(1), 5000)
    assert run(Generator(2), 9000, first).value == run(Generator(1), 9000).value
    with pytest.raises(lanerng.ArgumentError, match="resume must be"):
        run(Generator(1), 9000, first.ratio(0, 0))
    with pytest.raises(lanerng.ArgumentError, match=r"lanerng\.Generator\(1\)"):
        run(np.random.default_rng(1), 100)
