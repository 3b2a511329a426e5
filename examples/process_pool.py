"""Estimates pi on a pool of processes. Each job has a stream of its own, so the result does not
depend on the number of workers.

Usage: process_pool.py [WORKERS]
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import lanerng

JOBS = 16
POINTS = 250_000


def hits(rng: lanerng.Generator) -> int:
    x, y = rng.random((2, POINTS))
    return int((x * x + y * y < 1).sum())


if __name__ == "__main__":
    root = lanerng.Generator(seed=42)
    with ProcessPoolExecutor(int(sys.argv[1]) if len(sys.argv) > 1 else None) as pool:
        total = sum(pool.map(hits, [root.stream(job) for job in range(JOBS)]))
    print(4 * total / (JOBS * POINTS))
