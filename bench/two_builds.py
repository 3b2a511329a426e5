"""Gives the speed of one installed package over another, such as a wheel over a source build.

python bench/two_builds.py PYTHON_WITH_ONE PYTHON_WITH_THE_OTHER
"""

import json
import subprocess
import sys
from statistics import geometric_mean

CALLS = [
    *(
        f"{name}(N, dtype='{dtype}')"
        for name in ("random", "standard_normal", "standard_exponential")
        for dtype in ("float32", "float64")
    ),
    "beta(2, 3, N)",
    "binomial(10, 0.3, N)",
    "binomial(100, 0.3, N)",
    "gamma(0.5, 1, N)",
    "gamma(2.5, 1, N)",
    "geometric(0.1, N)",
    "hypergeometric(20, 30, 10, N)",
    "integers(0, 1000, N)",
    "lognormal(0, 1, N)",
    "poisson(4, N)",
    "poisson(100, N)",
    "standard_t(5, N)",
    "weibull(2, N)",
]
ROWS = [f"{engine}.{call}" for engine in ("xoshiro", "mrg") for call in CALLS]
TIMER = """
import lanerng, sys, timeit
N, xoshiro, mrg = 65536, lanerng.default_rng(1), lanerng.Generator(1)
print([min(timeit.repeat(row, number=1, repeat=25, globals=globals())) for row in sys.argv[1:]])
"""


def seconds(python: str) -> list[float]:
    return list(json.loads(subprocess.check_output([python, "-c", TIMER, *ROWS])))


def main() -> None:
    rounds = [(seconds(sys.argv[1]), seconds(sys.argv[2])) for _ in range(7)]
    ratios = [
        min(other[i] for _, other in rounds) / min(one[i] for one, _ in rounds)
        for i in range(len(ROWS))
    ]
    for row, ratio in zip(ROWS, ratios, strict=True):
        print(f"{ratio:.2f}  {row}")
    print(f"{geometric_mean(ratios):.2f}  the geometric mean")


if __name__ == "__main__":
    main()
