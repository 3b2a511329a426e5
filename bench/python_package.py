"""Times the installed Python package beside NumPy's Generator, on one core."""

import timeit
from collections.abc import Callable

import lanerng
import numpy as np


def main() -> None:
    ours, theirs = lanerng.Generator(1), np.random.default_rng(1)
    jobs: dict[str, tuple[int, Callable[[], object], Callable[[], object]]] = {
        "normal(size=10**6)": (
            3,
            lambda: ours.normal(size=10**6),
            lambda: theirs.normal(size=10**6),
        ),
        "normal()": (5000, ours.normal, theirs.normal),
    }
    for name, (calls, *pair) in jobs.items():
        rounds = [[timeit.timeit(job, number=calls) / calls for job in pair] for _ in range(40)]
        mine, numpys = np.min(rounds, axis=0) * 1e6
        print(f"| `{name}` | {mine:,.2f} us | {numpys:,.2f} us | {numpys / mine:.2f}x |")


if __name__ == "__main__":
    main()
