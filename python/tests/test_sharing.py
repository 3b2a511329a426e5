"""Each call is atomic, whatever other threads, callbacks and processes do, and none hangs."""

import collections
import contextlib
import os
import pickle
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import lanerng
import numpy as np
import pytest
from lanerng import Generator, integrate


@pytest.fixture(autouse=True)
def _switch_threads_often():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


@contextlib.contextmanager
def held_by_another_thread(rng):
    started, may_end = threading.Event(), threading.Event()

    def f(x):
        started.set()
        may_end.wait()
        return x[0]

    with ThreadPoolExecutor(1) as pool:
        pool.submit(integrate, rng, f, 0, 1, samples=10)
        started.wait()
        try:
            yield
        finally:
            may_end.set()


def test_a_call_that_fails_takes_nothing_from_another_thread():
    rng = Generator(1)

    def fail():
        for _ in range(20):
            with pytest.raises(ValueError, match="element 20000"):
                rng.multinomial([10] * 20000 + [-1], [0.5, 0.5])

    found = []
    with ThreadPoolExecutor(1) as pool:
        failing = pool.submit(fail)
        while not failing.done():
            found.append(rng.random())
        failing.result()
    assert found == Generator(1).random(len(found)).tolist()


class Unassignable(collections.UserList):
    def __setitem__(self, index, value):
        raise ValueError("no")


@pytest.mark.parametrize(
    "call",
    [
        lambda rng: rng.bytes(4.5),
        lambda rng: rng.shuffle(Unassignable([1, 2, 3])),
        lambda rng: rng.pareto([1e7, 3, -1]),
        lambda rng: rng.exponential([0] * 2000 + [-1]),
        lambda rng: rng.multinomial(5, [[0.5, 0.5]] * 40 + [[2, 0]]),
        lambda rng: rng.multinomial([1, 2**40], [0.5, 0.5], dtype=np.int32),
    ],
)
def test_a_failure_leaves_the_generator_as_it_was(call):
    rng = Generator(1)
    with pytest.raises(ValueError):  # noqa: PT011
        call(rng)
    assert rng.save() == Generator(1).save()
    assert rng.bytes(4.0) == Generator(1).bytes(4)


def test_threads_spawn_different_children():
    rng = Generator(1)
    with ThreadPoolExecutor(4) as pool:
        families = list(pool.map(rng.spawn, [300] * 4))
    assert len({child.save() for family in families for child in family}) == 1200


@pytest.mark.parametrize(
    "start",
    [
        lambda: Generator(1),
        lambda: Generator(2**100 + 5, "xoshiro"),
        lambda: Generator(np.random.SeedSequence([0, 2**40], spawn_key=(2**33,), pool_size=8)),
        lambda: Generator(1).stream(3),
        lambda: Generator(1).spawn(2)[1],
    ],
)
def test_a_saved_state_goes_on_spawning_as_an_unbroken_run_does(start):
    rng, unbroken = start(), start()
    for _ in range(3):
        assert rng.spawn(1)[0].random() == unbroken.spawn(1)[0].random()
        assert rng.random() == unbroken.random()
        rng = Generator.load(rng.save())
    assert rng.save().startswith("lanerng-state 2 ")
    assert pickle.loads(pickle.dumps(rng)).spawn(1)[0].save() == unbroken.spawn(1)[0].save()


@pytest.mark.parametrize("threads", [1, 2])
def test_a_callback_may_look_at_its_generator_and_may_not_draw(threads):
    rng, seen = Generator(1), set()

    def look(_):
        seen.add((repr(rng), rng.stream(1).random(), rng.save()))

    integrate(rng, lambda x: look(x) or x[0], 0, 1, samples=10**5, threads=threads, progress=look)
    twin = Generator(1)
    assert seen == {(repr(rng), twin.stream(1).random(), twin.save())}

    def nested(_):
        inner = integrate(Generator(2), lambda y: y[0] * rng.random(), 0, 1, threads=threads)
        return inner.value

    before = rng.save()
    with pytest.raises(ValueError, match="must not use the generator"):
        integrate(rng, nested, 0, 1, threads=threads)
    with pytest.raises(ValueError, match="must not use the generator"):
        integrate(rng, lambda x: x[0], 0, 1, progress=lambda _: rng.random())
    assert rng.save() == before


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_gets_the_generator_as_it_was_before_the_call():
    rng = Generator(1)
    with held_by_another_thread(rng):
        child = os.fork()
        if child == 0:
            signal.alarm(20)
            os._exit(0 if rng.random() == Generator(1).random() else 1)
        assert os.waitpid(child, 0)[1] == 0


def test_a_signal_ends_a_wait():
    rng = Generator(1)
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    with held_by_another_thread(rng):
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        with pytest.raises(KeyboardInterrupt):
            rng.random()
    signal.signal(signal.SIGALRM, before)


def test_a_generator_as_the_seed_shares_its_place():
    rng = Generator(1, "philox")
    assert [Generator(rng).random(), rng.random()] == Generator(1, "philox").random(2).tolist()
    with pytest.raises(ValueError, match="already a generator on xoshiro-32"):
        Generator(lanerng.BitGenerator(1), "xoshiro")
    with pytest.raises(lanerng.ArgumentError, match="pass a number that it draws"):
        Generator(np.random.default_rng(1))


def words_of(rng, count):
    """What a BitGenerator gives NumPy, by the rule in docs/python.md."""
    if rng.engine.startswith(("xoshiro", "philox")):
        return rng.integers(0, 2**64, count, np.uint64)
    bits = 16 if rng.engine == "lehmer" else 32
    return rng.integers(0, 2**bits, count * 64 // bits).astype(f"<u{bits // 8}").view("<u8")


@pytest.mark.parametrize("engine", ["mrg32k3a", "lehmer", "xoshiro", "philox-32"])
def test_words_that_are_made_ahead_never_show(engine):
    rng, twin = Generator(1, engine), Generator(1, engine)
    bits = rng.bit_generator
    numpys, legacy = np.random.Generator(bits), np.random.RandomState(bits)
    for count in (1, 40, 1000, 33, 257, 5):
        assert (numpys.random(count) == (words_of(twin, count) >> np.uint64(11)) * 2.0**-53).all()
        assert pickle.loads(pickle.dumps(rng)).save() == twin.save()
        assert (bits.random_raw(count) == words_of(twin, count)).all()
        assert rng.normal() == twin.normal()
        if engine != "lehmer":
            assert (numpys.integers(0, 2**32, count, "u4") == twin.integers(0, 2**32, count)).all()
        state = legacy.get_state(legacy=False)
        legacy.random(100)
        legacy.set_state(state)


def test_numpys_samplers_and_ours_never_get_the_same_draw():
    rng = Generator(1, "philox")
    numpys, ours = np.random.Generator(rng.bit_generator), []
    with ThreadPoolExecutor(1) as pool:
        theirs = pool.submit(lambda: [numpys.integers(0, 2**64, 5000, "u8") for _ in range(300)])
        while not theirs.done():
            ours.append(words_of(rng, 3))
    found = np.concatenate([*theirs.result(), *ours])
    assert (np.sort(found) == np.sort(words_of(Generator(1, "philox"), len(found)))).all()
