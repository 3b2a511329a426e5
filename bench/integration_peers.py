"""SciPy's qmc_quad and Lepage's vegas, on the peak of integration.cpp."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import vegas
from scipy import integrate, stats

DIMENSIONS = 5
SEEDS = 40

Curve = dict[int, tuple[float, float]]  # By samples: milliseconds and error.


def peak(x: Any) -> Any:
    """x has a row for each dimension."""
    return (100 / np.pi) ** (DIMENSIONS / 2) * np.exp(-100 * ((x - 0.5) ** 2).sum(0))


def by_qmc_quad(seed: int, samples: int) -> float:
    """With its default of eight scrambles."""
    points = stats.qmc.Sobol(DIMENSIONS, rng=seed)
    limits = np.zeros(DIMENSIONS), np.ones(DIMENSIONS)
    return float(integrate.qmc_quad(peak, *limits, n_points=samples // 8, qrng=points).integral)


def by_vegas(seed: int, samples: int) -> float:
    """As its tutorial does it: some iterations to adapt, which are then left out."""
    run = vegas.Integrator(
        [[0, 1]] * DIMENSIONS, ran_array_generator=np.random.default_rng(seed).random
    )
    batch = vegas.rbatchintegrand(peak)
    run(batch, nitn=5, neval=samples // 25)
    return float(run(batch, nitn=5, neval=samples * 4 // 25).mean)


def curve(estimate: Callable[[int, int], float]) -> Curve:
    found: Curve = {}
    for samples in (2**14, 2**16, 2**18, 2**20):
        start = time.perf_counter()
        errors = np.array([estimate(seed, samples) - 1 for seed in range(SEEDS)])
        milliseconds = (time.perf_counter() - start) * 1000 / SEEDS
        found[samples] = (milliseconds, float(np.sqrt(np.mean(errors**2))))
    return found
