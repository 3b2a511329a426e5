"""Times permutations, choices from rows and Keyed in Numba, and rewrites their table.

Usage: orders.py [RESULTS_DIRECTORY]
"""

import sys
from functools import partial
from pathlib import Path
from typing import Any

import lanerng
import numba
import numpy as np
from addresses import Row, in_turns
from results import read_runs
from tables import RESULTS, Cell, cpu_name, ratio, rewrite_sections, table

THEIRS = np.random.default_rng(1)


def whole_order() -> Row:
    size = 10**8
    order = lanerng.Permutation(size, 1)
    ours, theirs = in_turns(size, 2, lambda: order[:], partial(THEIRS.permutation, size))
    return "all of a `Permutation` of 10^8", ours, "NumPy's `permutation`", theirs


def numpys_choices(rows: Any, are_logits: bool) -> Any:
    weights = np.exp(rows - rows.max(axis=1, keepdims=True)) if are_logits else rows
    sums = np.cumsum(weights, axis=1)
    return np.argmax(sums > THEIRS.random((len(rows), 1), rows.dtype) * sums[:, -1:], axis=1)


def choices(count: int, length: int, form: str, dtype: str) -> Row:
    rows = THEIRS.random((count, length)).astype(dtype)
    chances: dict[str, Any] = {form: rows}
    ours = partial(lanerng.Generator(1).categorical, **chances)
    one, theirs = in_turns(count, 15, ours, partial(numpys_choices, rows, form == "logits"))
    job = f"a choice from each of {count:,} rows of {length:,} {form}, in {dtype}"
    return job, one, "NumPy's cumulative sum", theirs


def kept_table() -> Row:
    weights = THEIRS.dirichlet(np.ones(10**6))
    ours = partial(lanerng.Generator(1).discrete, lanerng.Discrete(weights), 256)
    one, theirs = in_turns(256, 30, ours, partial(THEIRS.choice, 10**6, 256, p=weights))
    return "256 picks from a `Discrete` of 10^6 weights", one, "NumPy's `choice`", theirs


def in_numba() -> Row:
    def keyed(noise: Any, out: Any) -> None:
        for i in numba.prange(len(out)):
            rng = noise.at(i, 7)
            out[i] = rng.normal() + rng.normal() + rng.normal()

    def own(_: Any, out: Any) -> None:
        for i in numba.prange(len(out)):
            out[i] = np.random.normal() + np.random.normal() + np.random.normal()

    numba.set_num_threads(1)
    out = np.empty(10**6)
    calls = [partial(numba.njit(parallel=True)(f), lanerng.Keyed(1), out) for f in (keyed, own)]
    ours, theirs = in_turns(len(out), 10, *calls)
    return "three keyed normals for each id in `prange`", ours, "Numba's own", theirs


def from_cpp(directory: Path) -> Row:
    run = [run for name, run in read_runs(directory).items() if name != "python"][-1]
    times = run.time("keyed/permutation/i64"), run.time("keyed/uniform/f64")
    return "one index of a `Permutation`, in a C++ loop", times[0], "one keyed uniform", times[1]


def main() -> None:
    jobs = [
        whole_order(),
        *(from_cpp(Path(path)) for path in sys.argv[1:]),
        choices(10**4, 1000, "logits", "float64"),
        choices(10**4, 1000, "logits", "float32"),
        choices(10**6, 4, "weights", "float64"),
        choices(10**5, 40, "logits", "float64"),
        choices(8, 50000, "logits", "float32"),
        kept_table(),
        in_numba(),
    ]
    rows: list[list[Cell]] = [[*job, ratio(job[3], job[1])] for job in jobs]
    times = table(["", "lanerng", "peer", "its time", "ratio"], rows)
    if len(sys.argv) == 1:
        print(times)
        return
    rewrite_sections(RESULTS, {"orders": f"Measured on {cpu_name()}.\n\n{times}"})


if __name__ == "__main__":
    main()
