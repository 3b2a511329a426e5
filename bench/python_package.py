"""Times the Python package beside NumPy's Generator, and rewrites its table in bench/results.md."""

import timeit
from typing import Any

import lanerng
import numpy as np
from tables import RESULTS, Cell, cpu_name, ratio, rewrite_sections, table

CALLS = [
    "normal(size=N)",
    "normal()",
    "normal(np_float)",
    "normal(size=10)",
    "random(10)",
    "standard_normal(64, dtype=np.float32)",
    "normal(means, scales)",
    "uniform(lows, scales)",
    "exponential(scales)",
    "gamma(shapes)",
    "poisson(rates)",
    "binomial(trials, chances)",
    "integers(trials)",
    "normal(means[:100], 2, (N // 100, 100))",
    "bernoulli(chances)",
    "beta(shapes, scales)",
    "standard_t(shapes)",
    "negative_binomial(shapes, 0.3)",
    "hypergeometric(trials, 100, 50)",
    "multinomial(trials[:10000], [0.2] * 5)",
    "multinomial(100, rows_of_chances)",
    "multinomial(100, [0.2] * 5)",
    "choice(50000, p=some_weights)",
    "choice(N, N // 10, replace=False)",
    "choice(N, 100, replace=False, p=weights)",
    "shuffle(means)",
    "shuffle(cards)",
    "permuted(pairs, axis=1)",
    "multivariate_normal(means[:1000], cov, 1000, method='cholesky')",
    "f(5, 20, N)",
    "noncentral_chisquare(3, 2, N)",
    "noncentral_f(3, 20, 2, N)",
    "vonmises(0, 4, N)",
    "wald(3, 2, N)",
    "zipf(2, N)",
    "logseries(0.6, N)",
    "hypergeometric(15, 15, 10, N)",
    "hypergeometric(500, 700, 300, N)",
    "multinomial(100, [0.2] * 5, N // 5)",
    "multinomial(10000, [0.2] * 5, N // 5)",
    "dirichlet([1, 2, 3, 4, 5], N // 5)",
    "multivariate_hypergeometric([50] * 5, 60, N // 5)",
]
IN_NUMPY = {"bernoulli(chances)": "random(N) < chances"}


def inputs() -> dict[str, Any]:
    n, rng = 10**6, np.random.default_rng(1)
    factor, chances = rng.normal(size=(1000, 1000)), rng.random(n)
    return {
        "np": np,
        "N": n,
        "np_float": np.float64(1),
        "means": rng.normal(size=n),
        "lows": -rng.random(n),
        "scales": rng.uniform(0.5, 2, n),
        "shapes": rng.uniform(0.5, 10, n),
        "rates": rng.uniform(0, 100, n),
        "trials": rng.integers(1, 200, n),
        "chances": chances,
        "weights": chances / chances.sum(),
        "cov": factor @ factor.T + np.eye(1000),
        "some_weights": chances[:50000] / chances[:50000].sum(),
        "rows_of_chances": rng.dirichlet(np.ones(5), 10000),
        "cards": list(range(52)),
        "pairs": rng.random((n, 2)),
    }


def main() -> None:
    names = inputs()
    rows: list[list[Cell]] = []
    for call in CALLS:
        timers = [
            timeit.Timer(f"rng.{text}", globals={**names, "rng": rng})
            for rng, text in [
                (lanerng.Generator(1), call),
                (np.random.default_rng(1), IN_NUMPY.get(call, call)),
            ]
        ]
        calls = 1 if min(timers[1].repeat(2, 1)) > 1e-4 else 2000
        ours, theirs = np.min([[t.timeit(calls) / calls for t in timers] for _ in range(9)], axis=0)
        unit, name = (1e3, "ms") if calls == 1 else (1e6, "us")
        times = [f"{time * unit:.3g} {name}" for time in (ours, theirs)]
        rows.append([f"`{call}`", *times, ratio(theirs, ours)])
    times_table = table(["call", "lanerng", "NumPy", "ratio"], rows)
    machine = f"Measured on {cpu_name()}, beside NumPy {np.__version__}."
    rewrite_sections(RESULTS, {"package": f"{machine}\n\n{times_table}"})


if __name__ == "__main__":
    main()
