"""Times every distribution however it is called, and lists the worst ratios first.

Usage: sweep.py BUILD_DIRECTORY [PATTERN]

With no pattern, it also rewrites the summary in bench/results.md. Every row is printed.
"""

import re
import subprocess
import sys
import timeit
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import lanerng
import numpy as np
from lanerng._native import gives_reals
from scipy.special import ndtr, ndtri
from sweep_cases import CASES, NOT_TIMED, OTHERS, REACHED, Case
from tables import RESULTS, Cell, cpu_name, ratio, rewrite_sections, table

SIZES = (1, 10, 1000, 10**5)
MIDDLE = 0.37


class Row(NamedTuple):
    group: str
    call: str
    size: int
    ours: float  # Nanoseconds a value.
    theirs: float
    target: float | None

    @property
    def speed(self) -> float:
        return self.theirs / self.ours

    @property
    def standing(self) -> float:
        return self.speed / (self.target or 1)


def in_turns(calls: list[str], names: dict[str, Any], size: int) -> list[float]:
    """The best nanoseconds a value, for our call and for NumPy's."""
    generators = lanerng.Generator(1), np.random.default_rng(1)
    timers = [
        timeit.Timer(call, globals={**names, "rng": rng})
        for call, rng in zip(calls, generators, strict=True)
    ]
    number = max(1, int(5e-4 / max(min(timer.repeat(2, 1)) for timer in timers)))
    times = [[timer.timeit(number) for timer in timers] for _ in range(15)]
    return [float(best) * 1e9 / number / size for best in np.min(times, axis=0)]


def python_row(calls: list[str], names: dict[str, Any], label: str, rejects: bool) -> Row:
    size = names["n"]
    group, target = (
        ("Python, 1 or 10 values", 0.9)
        if size <= 10
        else ("Python, 1,000 or more", 1.3)
        if rejects
        else ("Python, 1,000 or more, never rejecting", 3.0)
    )
    ours, theirs = in_turns(calls, names, size)
    return Row(f"{group}, beside NumPy", label, size, ours, theirs, target)


def parameters(case: Case, places: Any) -> Iterator[Any]:
    for (low, high), place in zip(case.ranges, places, strict=True):
        value = low + (high - low) * place
        yield np.floor(value).astype(int) if isinstance(low, int) else np.float64(value)


def distributions(case: Case) -> Iterator[Row]:
    letters = "abcd"[: len(case.ranges)]
    call = f"rng.{case.method}({', '.join(letters)}, size=size)"
    common = {"np": np, "ndtr": ndtr, "ndtri": ndtri}
    for n in SIZES:
        fixed = [value.item() for value in parameters(case, [MIDDLE] * len(letters))]
        changing = parameters(case, np.random.default_rng(n).random((len(letters), n)))
        for kind, values, size in ("fixed", fixed, n), ("changing", changing, None):
            names = {**common, **dict(zip(letters, values, strict=True))}
            names |= {"n": n, "size": None if n == 1 else size}
            label = f"{case.method}, {kind}, {', '.join(f'{a} to {b}' for a, b in case.ranges)}"
            yield python_row([call, case.in_numpy or call], names, label, case.rejects)


def others(calls: tuple[str, ...]) -> Iterator[Row]:
    for n in SIZES:
        rng, side = np.random.default_rng(n), max(3, int(n**0.5))
        factor, knots = rng.normal(size=(side, side)), np.arange(40.0)
        heights = np.append(0, rng.random(39))
        names = {
            "np": np,
            "n": n,
            "size": None if n == 1 else n,
            "x": rng.random(n),
            "p": rng.dirichlet(np.ones(n)),
            "q": rng.dirichlet(np.ones(6)),
            "rows": rng.dirichlet(np.ones(6), n),
            "kept": lanerng.Discrete(rng.random(6)),
            "model": lanerng.formula(lambda rng: rng.exponential(rng.gamma(3.7))),
            "colors": rng.integers(1, 9, n),
            "mean": np.zeros(side),
            "cov": factor @ factor.T + np.eye(side),
            "knots": knots,
            "heights": heights,
            "totals": np.cumsum(heights) / heights.sum(),
            "density": lanerng.Density(lambda x: x * np.exp(-x), 0, 40),
        }
        label = calls[0].removeprefix("rng.")
        rejects = re.match(r"random|standard_[nec]|normal|bern|byt|emp|dens", label) is None
        yield python_row([calls[0], calls[-1]], names, label, rejects)


def compiled(command: list[Any], cases: list[Case]) -> Iterator[Row]:
    """Such a program reads the cases, and prints language, peer, case, kind, size and two times."""
    text = "".join(f"{c.name} {' '.join(f'{a} {b}' for a, b in c.ranges)}\n" for c in cases)
    for line in subprocess.check_output(command, input=text, text=True).splitlines():
        language, peer, index, kind, size, ours, theirs = line.split()
        case, count = cases[int(index)], int(size)
        label = f"{case.name}, {kind}, {', '.join(f'{a} to {b}' for a, b in case.ranges)}"
        is_cheap = case.name in ("uniform", "normal", "exponential", "integers", "bernoulli")
        target = (
            1.0
            if peer == "GSL" and count == 1
            else 0.7
            if language == "Fortran" and count <= 10 and is_cheap
            else None
        )
        group = "single draws" if count == 1 else "10 values" if count == 10 else "1,000 or more"
        group = f"{language}, {group}, beside {peer}"
        if language == "Fortran" and not is_cheap:
            group = "Fortran, costly distributions, beside random_number's uniforms"
        yield Row(group, label, count, float(ours), float(theirs), target)


def fortran(build: Path, cases: list[Case]) -> Iterator[Row]:
    """Writes the calls that sweep.f90 includes, since Fortran cannot choose one by its name."""
    lines = []
    for index, case in enumerate(cases):
        out = "x" if gives_reals[case.name] else "k"
        method = f"call rng%{case.name.replace('-', '_')}"
        given = [f"p({k + 1}, i)" for k in range(len(case.ranges))]
        each = ", ".join(f"lanerng_each({p.replace('i)', ':n)')})" for p in given)
        whole = ", ".join(f"{a}d0, {b}d0, {int(isinstance(a, int))}d0" for a, b in case.ranges)
        lines += [
            f"case ({index})\nif (way == 0) call choose([{whole}])",
            f"do i = 1, calls\nif (way == 1) then\n{method}({out}(1), {', '.join(given)})",
            "call rng%uniform(x(2))",
            f"else if (way == 2) then\n{method}({out}(:n), {', '.join(given)})",
            f"else\n{method}({out}(:n), {each})\nend if\nend do",
        ]
    (build / "sweep_calls.inc").write_text("\n".join(lines) + "\n")
    libraries = [next(build.rglob(f"lib{name}.a")) for name in ("lanerng_fortran", "lanerng")]
    folders = [f"-I{build}", f"-I{next(build.rglob('lanerng.mod')).parent}"]
    source, program = Path(__file__).with_suffix(".f90"), build / "bin/lanerng_sweep_fortran"
    compiler = ["gfortran", "-O2", "-ffree-line-length-none", *folders]
    subprocess.check_call([*compiler, source, *libraries, "-lstdc++", "-o", program])
    return compiled([program, str(len(cases))], cases)


def summary(rows: list[Row]) -> str:
    groups: list[list[Cell]] = []
    for group in sorted({row.group for row in rows}):
        own = [row for row in rows if row.group == group]
        speeds, target = [row.speed for row in own], own[0].target
        short = None if target is None else str(sum(speed < target for speed in speeds))
        figures = [ratio(min(speeds), 1), ratio(geometric_mean(speeds), 1)]
        groups.append([group, str(len(own)), *figures, target and f"{target:g}x", short])
    heads = ["", "calls", "worst", "geometric mean", "aim", "calls below it"]
    worst = listing([row for row in rows if row.target is not None][:10])
    return f"Measured on {cpu_name()}.\n\n{table(heads, groups)}\n\n{worst}"


def listing(rows: list[Row]) -> str:
    cells: list[list[Cell]] = [
        [r.group, f"`{r.call}`", f"{r.size:,}", r.ours, r.theirs, ratio(r.theirs, r.ours)]
        for r in rows
    ]
    return table(["", "call", "values a call", "lanerng", "peer", "ratio"], cells)


def main() -> None:
    methods = {name for name in dir(lanerng.Generator) if not name.startswith("_")}
    missing = (gives_reals.keys() - REACHED - {case.name for case in CASES}) | (
        methods - NOT_TIMED - OTHERS.keys() - {case.method for case in CASES}
    )
    if missing:
        sys.exit(f"sweep_cases.py has no call of {', '.join(sorted(missing))}")
    build, pattern = Path(sys.argv[1]), sys.argv[2] if len(sys.argv) > 2 else ""
    cases = [case for case in CASES if re.search(pattern, case.name)]
    rows = [row for case in cases for row in distributions(case)]
    for method, listed in OTHERS.items():
        rows += [row for calls in listed if re.search(pattern, method) for row in others(calls)]
    if cases:
        rows += [*compiled([build / "bin/lanerng_sweep"], cases), *fortran(build, cases)]
    rows.sort(key=lambda row: (row.target is None, row.standing))
    print(listing(rows))
    if not pattern:
        rewrite_sections(RESULTS, {"sweep": summary(rows)})


if __name__ == "__main__":
    main()
