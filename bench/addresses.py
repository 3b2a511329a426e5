"""Times draws by address, parts and single draws, and rewrites their table in bench/results.md.

Usage: addresses.py RESULTS_DIRECTORY FORTRAN_PROGRAM
"""

import subprocess
import sys
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import lanerng
import numpy as np
from results import HEADLINE, read_runs
from tables import RESULTS, Cell, cpu_name, ratio, rewrite_sections, table

Row = tuple[str, float | None, str, float | None]


def in_turns(values: int, turns: int, *calls: Callable[[], object]) -> list[float]:
    """The best nanoseconds a value for each."""
    times = [[timeit.timeit(call, number=1) for call in calls] for _ in range(turns)]
    return [float(best) * 1e9 / values for best in np.min(times, axis=0)]


def from_cpp(directory: Path) -> list[Row]:
    run = [run for name, run in read_runs(directory).items() if name != "python"][-1]
    return [
        (
            job,
            run.time(f"keyed/{name}/f64", size=size),
            peer,
            run.time(f"keyed/{name}/f64", "random123", size),
        )
        for job, name, size, peer in (
            ("one keyed uniform in a C++ loop", "uniform", HEADLINE, "Random123's Philox"),
            ("three normals for each of 16,384 ids", "normal", 3 * HEADLINE, "its Box-Muller"),
        )
    ]


def batches() -> list[Row]:
    rng, noise = np.random.default_rng(1), lanerng.Keyed(42)

    def batch(ids: Any, name: str, parameter: object, threads: int) -> object:
        return getattr(noise.at(ids, 0), name)(parameter, threads=threads)

    rows: list[Row] = []
    for name, low, high in (("gamma", 0.5, 10), ("poisson", 0, 100)):
        for count in (HEADLINE, 10**6):
            ids, each = rng.permutation(count), rng.uniform(low, high, count)
            one, two, theirs = in_turns(
                count,
                50 + 10**7 // count,
                partial(batch, ids, name, each, 1),
                partial(batch, ids, name, each, 2),
                partial(getattr(rng, name), each),
            )
            job = f"`{name}`, with a parameter from {low} to {high} for each of {count:,} ids"
            rows.append((job, one, "NumPy", theirs))
        rows.append(("the same on two threads", two, "one thread", one))
    return rows


def parts() -> list[Row]:
    shape = (10**4, 10**4)
    fill = partial(lanerng.Generator(1, "philox").standard_normal, shape)
    slices: dict[str, Any] = {
        "100 rows": np.s_[301:401],
        "a square": np.s_[301:1301, 501:1501],
        "100 columns": np.s_[:, 501:601],
    }
    calls = [partial(fill, out=np.empty(shape)[part].copy(), part=part) for part in slices.values()]
    whole, *times = in_turns(10**8, 7, partial(fill, out=np.empty(shape)), *calls)
    return [
        (f"{name} of 10^4 by 10^4 normals on `philox`", time, "the whole", whole)
        for name, time in zip(slices, times, strict=True)
    ]


def single_draws(fortran: str) -> list[Row]:
    theirs, *ours = map(float, subprocess.check_output([fortran]).split())
    jobs = [(name, e) for e in ("mrg32k3a", "xoshiro-32") for name in ("uniform", "normal")]
    rows: list[Row] = [
        (f"one {name} from Fortran, on `{engine}`", time, "`random_number`", theirs)
        for (name, engine), time in zip(jobs, ours, strict=True)
    ]
    out = np.empty(HEADLINE)
    for engine in ("xoshiro", "mrg32k3a"):
        for name in ("random", "standard_normal"):
            calls = [
                partial(getattr(np.random.Generator(bits), name), out=out)
                for bits in (lanerng.BitGenerator(1, engine), np.random.PCG64(1))
            ]
            own, pcg = in_turns(HEADLINE, 2000, *calls)
            rows.append((f"NumPy's `{name}` on a `BitGenerator` of `{engine}`", own, "PCG64", pcg))
    return rows


def main() -> None:
    jobs = [*from_cpp(Path(sys.argv[1])), *batches(), *parts(), *single_draws(sys.argv[2])]
    rows: list[list[Cell]] = [[*job, ratio(job[3], job[1])] for job in jobs]
    times = table(["", "lanerng", "peer", "its time", "ratio"], rows)
    rewrite_sections(RESULTS, {"addresses": f"Measured on {cpu_name()}.\n\n{times}"})


if __name__ == "__main__":
    main()
