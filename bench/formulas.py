"""Times formulas beside Numba and NumPy, and rewrites their table in bench/results.md.

Usage: formulas.py [RESULTS_DIRECTORY]
"""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import lanerng
import numba
import numpy as np
from addresses import in_turns
from results import read_runs
from tables import RESULTS, Cell, cpu_name, ratio, rewrite_sections, table

# Each model is written once. It runs as a formula, under Numba for one sample, and in NumPy on
# arrays of `n` samples.
Model = Callable[[Any], Any]

STEPS = 252
DRIFT, VOLATILITY = 0.03 / STEPS, 0.2 / STEPS**0.5
FACTOR = np.linalg.cholesky(0.6 * np.eye(10) + 0.4) * 0.2


def asian(rng: Any) -> Any:
    s, total = 100.0, 0.0
    for _ in range(STEPS):
        s = s * np.exp(DRIFT + VOLATILITY * rng.standard_normal())
        total = total + s
    return np.maximum(total / STEPS - 100, 0)


def heston(rng: Any) -> Any:
    x, v, dt = 0.0, 0.04, 0.01
    for _ in range(100):
        z = rng.standard_normal()
        w = -0.7 * z + 0.51**0.5 * rng.standard_normal()
        positive = np.maximum(v, 0.0)
        root = np.sqrt(positive * dt)
        x = x + (0.05 - 0.5 * positive) * dt + root * z
        v = v + 1.5 * dt * (0.04 - positive) + 0.3 * root * w
    return np.maximum(100 * np.exp(x) - 100, 0)


def basket(rng: Any) -> Any:
    total = 0.0
    z = [rng.standard_normal() for _ in range(10)]
    for i in range(10):
        x = 0.03
        for j in range(i + 1):
            x = x + FACTOR[i, j] * z[j]
        total = total + 10 * np.exp(x)
    return np.maximum(total - 100, 0)


def poisson_of_gamma(rng: Any) -> Any:
    return rng.poisson(rng.gamma(3.0, 2.0))


def queue(rng: Any) -> Any:
    wait, total = 0.0, 0.0
    for _ in range(200):
        wait = np.maximum(wait + rng.exponential(0.8) - rng.exponential(1.0), 0.0)
        total = total + wait
    return total / 200


def epidemic(rng: Any) -> Any:
    healthy, ill = 995, 5
    for _ in range(40):
        caught = rng.binomial(healthy, -np.expm1(-0.0004 * ill))
        ill = ill + caught - rng.binomial(ill, 0.2)
        healthy = healthy - caught
    return healthy


def pendulum(rng: Any) -> Any:
    angle, speed = rng.uniform(-1.0, 1.0), 0.0
    for _ in range(100):
        speed = 0.99 * speed - 0.05 * np.sin(angle) + 0.02 * rng.standard_t(5.0)
        angle = angle + 0.05 * speed
    return (1 + speed * speed) ** 1.3


MODELS: dict[str, tuple[Model, int]] = {
    "an Asian option, 252 steps": (asian, 10**5),
    "Heston, 100 Euler steps": (heston, 10**5),
    "a basket of 10 assets": (basket, 10**6),
    "a Poisson of a gamma": (poisson_of_gamma, 10**6),
    "a queue of 200 customers": (queue, 10**5),
    "an epidemic, 80 binomials": (epidemic, 3 * 10**4),
    "a pendulum, 100 Student's t kicks": (pendulum, 5 * 10**4),
}


def numba_basket(rng: Any, z: Any) -> Any:
    """As `basket`, with no list made for each sample."""
    total = 0.0
    for i in range(10):
        z[i] = rng.standard_normal()
        x = 0.03
        for j in range(i + 1):
            x += FACTOR[i, j] * z[j]
        total += 10 * np.exp(x)
    return max(total - 100, 0)


def with_numba(model: Model, samples: int) -> Callable[[], Any]:
    one = numba.njit(fastmath=True, inline="always")(numba_basket if model is basket else model)
    each = one if model is basket else numba.njit(inline="always")(lambda rng, _: one(rng))

    def mean(rng: Any, count: int) -> Any:
        total, scratch = 0.0, np.empty(10)
        for _ in range(count):
            total += each(rng, scratch)
        return total / count

    return partial(
        numba.njit(fastmath=True)(mean), np.random.Generator(np.random.SFC64(1)), samples
    )


class OnArrays:
    """NumPy's fastest generator, where each draw is an array that fits the cache."""

    size = 10**4

    def __init__(self) -> None:
        self.rng = np.random.Generator(np.random.SFC64(1))

    def __getattr__(self, name: str) -> Any:
        return partial(getattr(self.rng, name), size=self.size)


def with_numpy(model: Model, samples: int) -> Any:
    rng = OnArrays()
    return np.mean([np.mean(model(rng)) for _ in range(samples // rng.size)])


def model_row(name: str, model: Model, samples: int) -> list[Cell]:
    ours = partial(lanerng.expectation, lanerng.Generator(1), lanerng.formula(model))
    peers = with_numba(model, samples), partial(with_numpy, model, samples)
    found = ours(samples=samples)
    for peer in peers:
        if abs(peer() - found.value) > 7 * found.standard_error:
            raise SystemExit(f"the peers disagree on {name}")
    one, jit, arrays = in_turns(samples, 7, partial(ours, samples=samples), *peers)
    long = [partial(ours, samples=20 * samples, threads=threads) for threads in (1, 2)]
    return [name, one, ratio(jit, one), ratio(arrays, one), ratio(*in_turns(1, 3, *long))]


def peak_row() -> list[Cell]:
    def peak(x: Any) -> Any:
        return np.exp(-100 * np.sum((x - 0.5) ** 2, axis=0))

    run = partial(lanerng.integrate, lanerng.Generator(1), lower=[0] * 5, upper=[1] * 5)
    vegas = partial(run, method="vegas", samples=2 * 10**6)
    formula = lanerng.formula(peak)
    calls = partial(vegas, formula), partial(vegas, peak), partial(vegas, formula, threads=2)
    one, arrays, two = in_turns(2 * 10**6, 9, *calls)
    return [
        "a Gaussian peak in 5 dimensions, by VEGAS",
        one,
        None,
        ratio(arrays, one),
        ratio(one, two),
    ]


def from_cpp(directory: Path) -> str:
    rows: list[list[Cell]] = []
    for isa, run in read_runs(directory).items():
        ours, *peers = (
            run.time("formula/asian/f64", who, 1 << 15) for who in ("lanerng", "mkl.", "std")
        )
        if ours:
            rows.append([isa, ours / STEPS, *(ratio(peer, ours) for peer in peers)])
    return table(["the Asian option from C++", "ns a step", "over oneMKL", "over `<random>`"], rows)


def main() -> None:
    rows = [*(model_row(name, *model) for name, model in MODELS.items()), peak_row()]
    times = table(["from Python", "ns a sample", "over Numba", "over NumPy", "two threads"], rows)
    if len(sys.argv) == 1:
        print(times)
        return
    text = f"Measured on {cpu_name()}.\n\n{times}\n\n{from_cpp(Path(sys.argv[1]))}"
    rewrite_sections(RESULTS, {"formulas": text})


if __name__ == "__main__":
    main()
