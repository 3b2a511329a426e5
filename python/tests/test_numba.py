"""Keyed inside Numba."""

import os
import subprocess
import sys

import lanerng
import numpy as np
import pytest

numba = pytest.importorskip("numba")

NOISE = lanerng.Keyed(2**64 - 1, purpose=3)


def some_draws(rng, i):
    return (
        rng.random(),
        rng.uniform(-1, high=i + 1),
        rng.normal(i, scale=2),
        rng.standard_normal(),
        rng.exponential(3),
        float(rng.integers(6)),
        float(rng.integers(-i, 2**40)),
        rng.gamma(0.5 + i, 2),
        rng.standard_gamma(3),
        float(rng.poisson(i / 2)),
        rng.standard_exponential(),
    )


compiled_draws = numba.njit(some_draws)


@numba.njit(parallel=True)
def in_parallel(noise, count, step):
    out = np.empty((count, 11))
    for i in numba.prange(count):
        out[i] = np.array(compiled_draws(noise.at(i, step), np.int64(i)))
    return out


def test_a_parallel_loop_has_our_bits():
    expected = [some_draws(NOISE.at(i, 2**39), i) for i in range(200)]
    assert np.array_equal(in_parallel(NOISE, 200, 2**39), expected)


def test_a_keyed_may_be_a_global_or_be_made_inside():
    @numba.njit
    def pair(seed):
        first, second = NOISE.at(1, 2), lanerng.Keyed(seed, purpose=1).at(1, 2)
        alias = first
        return first.normal(), alias.normal(), second.normal()

    assert pair(5) == (*NOISE.at(1, 2).normal(size=2), lanerng.Keyed(5, 1).at(1, 2).normal())


FAILURES = """
import lanerng, numba, numpy as np, pytest, threading

noise = lanerng.Keyed(1)

def body(noise, ids, step, scales, draws):
    total = 0.0
    for i in numba.prange(len(ids)):
        rng = noise.at(ids[i], step)
        for _ in range(draws):
            total += rng.normal(0, scales[i])
    return total

def check(f):
    ids, ones = np.arange(1000), np.ones(1000)
    for place in (0, 999):
        scales = np.where(ids == place, -1.0, 1.0)
        with pytest.raises(ValueError, match="stddev"):
            f(noise, ids, 0, scales, 1)
        with pytest.raises(ValueError, match="negative"):
            f(noise, ids * scales.astype(int) - (place == 0), 0, ones, 1)
    with pytest.raises(ValueError, match="step"):
        f(noise, ids, 2**40, ones, 1)
    with pytest.raises(ValueError, match="stddev"):
        f(noise, ids, 0, -ones, 10**4)
    with pytest.raises(lanerng.SegmentExhausted):
        f(noise, ids[:2], 0, ones, 2**17 + 1)
    assert np.isfinite(f(noise, ids, 0, ones, 1))
    print("checked")

for parallel in (False, True):
    f = numba.njit(parallel=parallel)(body)
    check(f)
    (thread := threading.Thread(target=check, args=[f])).start()
    thread.join()
"""


@pytest.mark.parametrize("layer", ["default", "workqueue"])
def test_errors_are_raised_from_any_worker(layer):
    settings = os.environ | {"NUMBA_THREADING_LAYER": layer, "NUMBA_NUM_THREADS": "2"}
    printed = subprocess.check_output([sys.executable, "-c", FAILURES], env=settings, text=True)
    assert printed.split() == ["checked"] * 4
