"""The shortest program is right, and nobody gets the same numbers twice by accident."""

import copy
import ctypes
import os
import pickle

import lanerng
import numpy as np
import pytest
from lanerng import BitGenerator, Generator, default_rng


def test_every_way_to_seed_gives_the_default_engine():
    first = Generator(42, "xoshiro-32").random()
    for rng in Generator(42), default_rng(42), Generator(BitGenerator(42)):
        assert rng.random() == first
    assert len(np.unique(Generator(42).random(10**6))) == 10**6


def test_a_parent_and_its_children_do_not_overlap():
    rng = Generator(1)
    rng.stream(0)
    for same in rng, copy.copy(rng), pickle.loads(pickle.dumps(rng)), Generator.load(rng.save()):
        with pytest.raises(lanerng.SegmentExhausted, match="handed out"):
            same.normal(size=1000)
        with pytest.raises(lanerng.SegmentExhausted, match="handed out"):
            np.random.Generator(same.bit_generator).normal(size=3)
        with pytest.raises(ValueError, match="the streams that"):
            same.substream(3)
    rng = Generator(1)
    rng.bit_generator.random_raw(100)  # Some more are made ahead.
    with pytest.raises(ValueError, match="has drawn"):
        rng.segment(99, 1)
    assert rng.segment(100, 1).random() == Generator(1).random(101)[100]


def test_handing_out_a_child_does_not_change_what_a_loaded_state_spawns():
    rng, plain = Generator(1), Generator(1)
    rng.stream(1)
    spawned = [Generator.load(each.save()).spawn(1)[0].random() for each in (rng, plain)]
    assert spawned[0] == spawned[1]


def test_an_integrand_cannot_take_the_draws_of_its_points():
    rng = Generator(1)
    with pytest.raises(ValueError, match="take a child that overlaps"):
        lanerng.integrate(rng, lambda x: x[0] * rng.stream(0).random(), 0, 1, samples=2000)
    rng = Generator(1)
    lanerng.integrate(rng, lambda x: x[0] * rng.segment(1, 5000).random(), 0, 1, samples=2000)
    assert rng.remaining() == 3000


def in_child(work):
    read, write = os.pipe()
    if (pid := os.fork()) == 0:
        os.write(write, pickle.dumps(work()))
        os._exit(0)
    os.close(write)
    with os.fdopen(read, "rb") as pipe:
        found = pickle.load(pipe)
    os.waitpid(pid, 0)
    return found


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize(
    "use",
    [
        lambda rng, _: rng.random(),
        lambda rng, _: rng.spawn(1)[0].random(),
        lambda rng, _: rng.stream(1).random(),
        lambda _, numpys: numpys.random(),
    ],
)
def test_only_a_generator_with_no_seed_takes_a_fresh_one_after_a_fork(use):
    restored = Generator()
    restored.bit_generator.state = Generator(5).bit_generator.state
    for rng, different in (default_rng(), 3), (default_rng(1), 1), (restored, 1):
        numpys = np.random.Generator(rng.bit_generator)
        numpys.random(100)
        found = [in_child(lambda: use(rng, numpys)) for _ in range(2)]  # noqa: B023
        assert len({*found, use(rng, numpys)}) == different


def test_a_state_of_another_engine_is_restored_unless_one_was_named():
    for engine in "mrg32k3a", "lehmer":
        bits, source = BitGenerator(), BitGenerator(3, engine)
        numpys = np.random.Generator(bits)
        bits.state = source.state
        assert (
            numpys.normal(size=99).tolist() == np.random.Generator(source).normal(size=99).tolist()
        )


class Rows:
    """As with xarray, a row is a view that is made at each look."""

    def __init__(self, array):
        self.array = array

    def __len__(self):
        return len(self.array)

    def __getitem__(self, i):
        return self.array[i]

    def __setitem__(self, i, row):
        self.array[i] = row


def test_a_shuffle_of_views_loses_no_row():
    rows = np.arange(40.0).reshape(20, 2)
    expected = Generator(1).permutation(rows)
    wrapped, raw = Rows(rows.copy()), (ctypes.c_double * 2 * 20).from_buffer(rows)
    Generator(1).shuffle(wrapped)
    Generator(1).shuffle(raw)
    assert wrapped.array.tolist() == rows.tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("method", "parameters"),
    [("exponential", (1e-3,)), ("gamma", (0.5,)), ("weibull", (0.5,)), ("uniform", (0, 1e-4))],
)
def test_a_positive_float_does_not_round_to_zero(method, parameters):
    wide = getattr(Generator(1), method)(*parameters, size=10**6, dtype="f4").astype("f2")
    small = getattr(Generator(1), method)(*parameters, size=10**6, dtype="f2")
    assert (wide.min(), small.min()) == (0, 2**-24)
    assert np.array_equal(small == 2**-24, wide <= 2**-24)


@pytest.mark.parametrize("engine", ["xoshiro-32", "philox", "mrg32k3a", "lehmer"])
def test_a_narrow_lognormal_is_the_double_rounded(engine):
    expected = Generator(1, engine).lognormal(20, 1e-6, 5000).astype("f4")
    assert np.log(expected.astype(float)).std() == pytest.approx(1e-6, rel=0.03)
    for mean in 20, np.full(5000, 20):
        assert np.array_equal(
            Generator(1, engine).lognormal(mean, 1e-6, 5000, dtype="f4"), expected
        )


@pytest.mark.parametrize("link", [0, 1e-10])
def test_mending_a_covariance_leaves_a_tiny_variance_alone(link):
    cov = np.diag([1, 1, 1e-18, 1e-16, 1e-16])
    cov[0, 1] = cov[1, 0] = 1 + 5e-9
    cov[:2, 2] = cov[2, :2] = link
    cov[3, 4] = cov[4, 3] = 3e-16  # These two are only rounding.
    x = Generator(1).multivariate_normal(np.zeros(5), cov, 10**4)
    assert x[:, 2].std() == pytest.approx(1e-9, rel=0.03)
