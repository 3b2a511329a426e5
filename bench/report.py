"""Rewrites the fills' tables and chart in bench/results.md, and the manual's and README's ratios.

Usage: report.py RESULTS_DIRECTORY
"""

import re
import sys
from itertools import product
from pathlib import Path
from statistics import geometric_mean

import matplotlib.pyplot as plt
from results import HEADLINE, Run, read_runs
from tables import RESULTS, ROOT, Cell, cpu_name, ratio, rewrite_sections, table

# Each of our engines, and the one of oneMKL's that is most like it.
ENGINES = {
    "xoshiro-32": "sfmt19937",
    "philox-32": "philox",
    "xoshiro": "sfmt19937",
    "philox": "philox",
    "mrg32k3a": "mrg32k3a",
    "mrg32k3a-53": None,
    "lehmer": "lehmer",
}
MKL_NAMES = {"lehmer": "MCG31", "philox": "PHILOX4X32X10"}
BASICS = ["uniform", "normal", "exponential"]


def mkl_name(engine: str) -> str:
    return MKL_NAMES.get(engine, engine.upper())


def distributions(run: Run) -> dict[str, str]:
    """Each name and its 64-bit or integer type, with the three basic ones first."""
    tasks = [task.split("/") for task, who, size in run.times if size == HEADLINE]
    found = {
        name: kind
        for engine, name, kind in tasks
        if engine == "xoshiro-32" and kind in ("f64", "i32")
    }
    return {name: found[name] for name in [*BASICS, *sorted(found)]}


def against_best(run: Run) -> tuple[str, str]:
    """A table of the times, and one of their ratios."""
    rows: list[list[Cell]] = []
    gains: list[float] = []
    for name, kind in distributions(run).items():
        row: list[Cell] = [name]
        for what in (f"{name}/{kind}", f"{name}/f32"):
            ours, (best, engine) = run.time(f"xoshiro-32/{what}"), run.best_mkl(what)
            row += [ours, best, ratio(best, ours)]
            if what.endswith(kind):
                row.insert(3, engine and mkl_name(engine))
            if best and ours:
                gains.append(best / ours)
        default = run.time(f"mrg32k3a/{name}/{kind}")
        row += [default, ratio(run.best_mkl(f"{name}/{kind}")[0], default)]
        rows += [row] if row[2] else []
    heads = ["", "xoshiro-32", "oneMKL", "its engine", "float: xoshiro-32", "oneMKL", "mrg32k3a"]
    times = [[row[i] for i in (0, 1, 2, 3, 5, 6, 8)] for row in rows]
    mean = geometric_mean(gains) if gains else float("nan")
    ratios = [[row[i] for i in (0, 4, 7, 9)] for row in rows]
    summary = f"\n\nThe geometric mean of all the ratios on `xoshiro-32` is {mean:.2f}x."
    return (
        table(heads, times),
        table(["", "double or integer", "float", "on `mrg32k3a`"], ratios) + summary,
    )


def by_engine(run: Run) -> str:
    tasks = [(f"{name}/{kind}", HEADLINE) for kind in ("f64", "f32") for name in BASICS]
    rows: list[list[Cell]] = []
    for engine, like in ENGINES.items():
        row: list[Cell] = [engine, like and mkl_name(like)]
        for what, size in [*tasks, ("normal/f64", 256)]:
            ours = run.time(f"{engine}/{what}", size=size)
            row += [ours, ratio(run.time(f"{like}/{what}", "mkl.", size), ours)]
        rows.append(row)
    names = [*BASICS, *(f"float {name}" for name in BASICS), "256 normals a call"]
    return table(["engine", "oneMKL's", *(h for name in names for h in (name, "ratio"))], rows)


def in_python(python: Run) -> str:
    rows: list[list[Cell]] = []
    for kind in ("f64", "f32"):
        for name in BASICS:
            ours = python.time(f"xoshiro-32/{name}/{kind}")
            randompack = python.peer_time(name, "randompack") if kind == "f64" else None
            theirs = [randompack, python.time(f"pcg64/{name}/{kind}", "numpy")]
            cells = (cell for time in theirs for cell in (time, ratio(time, ours)))
            rows.append([f"{name} {kind}", ours, *cells])
    return table(["from Python", "xoshiro-32", "randompack", "ratio", "NumPy", "ratio"], rows)


def against_others(run: Run, runs: dict[str, Run]) -> str:
    peers = ["std", "boost", "gsl", "dsfmt", "curand"]
    rows: list[list[Cell]] = []
    for what in ["uniform/f64", "normal/f64", "exponential/f64", "geometric/i32"]:
        name = what.split("/")[0]
        ours = [each.time(f"xoshiro-32/{what}") for each in (run, runs["scalar"])]
        rows.append([name, *ours, *(run.peer_time(name, who) for who in peers)])
    names = ["std", "Boost", "GSL", "dSFMT", "cuRAND host"]
    return table(["", "xoshiro-32", "without SIMD", *names], rows)


def without_mkl(run: Run, python: Run) -> str:
    rows: list[list[Cell]] = []
    for name, kind in distributions(run).items():
        if run.best_mkl(f"{name}/{kind}")[0] is None:
            ours = [run.time(f"{engine}/{name}/{kind}") for engine in ("xoshiro-32", "mrg32k3a")]
            rows.append([name, *ours, python.peer_time(name, "numpy")])
    return table(["", "xoshiro-32", "mrg32k3a", "NumPy"], rows)


def normal_methods(run: Run) -> str:
    methods = ["lanerng", "lanerng.box-muller", "lanerng.inversion", "lanerng.polar"]
    rows = [[e, *(run.time(f"{e}/normal/f64", who) for who in methods)] for e in ENGINES]
    return table(["", "default", "Box-Muller", "inversion", "polar"], rows)


def accuracy(run: Run) -> str:
    def show(ulps: float | None) -> Cell:
        return ulps and (f"{ulps:.1f}" if ulps < 100 else f"{float(f'{ulps:.2g}'):,.0f}")

    tasks = [f"{name}/{kind}" for name in BASICS[1:] for kind in ("f64", "f32")]
    rows = [
        [name, *(show(run.error(f"mrg32k3a/{task}", who)) for task in tasks)]
        for name, who in (("lanerng", "lanerng"), ("oneMKL", "mkl."))
    ]
    return table(["", *(task.replace("/", " ") for task in tasks)], rows)


def one_at_a_time(run: Run) -> str:
    rows: list[list[Cell]] = []
    for task in sorted(task for task, who, _ in run.times if who == "lanerng.draw"):
        what = task.split("/", 1)[1]
        std = run.time(f"mt19937_64/{what}", "std")
        row: list[Cell] = [what.replace("/", " "), std]
        for engine, who in (
            ("mrg32k3a", "draw"),
            ("mrg32k3a", "buffered"),
            ("xoshiro-32", "buffered"),
        ):
            row.append(ratio(std, run.time(f"{engine}/{what}", f"lanerng.{who}")))
        rows.append(row)
    return table(["", "std", "`draw`", "`Buffered`", "`Buffered` on xoshiro-32"], rows)


def by_size(run: Run) -> str:
    task = "{}/normal/f64"
    key = (task.format("xoshiro-32"), "lanerng")
    sizes = sorted(size for *rest, size in run.times if tuple(rest) == key)
    columns = [
        (task.format(engine), who)
        for ours, theirs in (("xoshiro-32", "sfmt19937"), ("mrg32k3a", "mrg32k3a"))
        for engine, who in ((ours, "lanerng"), (ours, "lanerng.threads"), (theirs, "mkl."))
    ]
    rows = [[f"{n:,}", *(run.time(*column, n) for column in columns)] for n in sizes]
    heads = ["xoshiro-32", "all cores", "oneMKL's SFMT19937", "mrg32k3a", "all cores", "oneMKL's"]
    return table(["normals a call", *heads], rows)


def other_jobs(run: Run, python: Run) -> str:
    jobs: list[tuple[str, float | None, str, float | None]] = []
    memset = run.time("none/memset/f64", "libc", 2**27)
    for engine in ("xoshiro-32", "mrg32k3a"):
        ours = run.time(f"{engine}/uniform/f64", size=2**27)
        jobs.append((f"1 GiB of {engine} uniforms", ours, "memset", memset))
    mask = run.time("xoshiro-32/bernoulli/bool")
    jobs.append(("a `bool` mask", mask, "oneMKL's Bernoulli", run.best_mkl("bernoulli/i32")[0]))
    jobs.append(("a `bool` mask", mask, "our own `bits`", run.time("xoshiro-32/bits/i32")))
    skip = run.time("mrg32k3a/discard/f64", "mkl.", 256)
    for engine in ("xoshiro-32", "philox", "mrg32k3a"):
        for jump in ("discard", "stream"):
            ours = run.time(f"{engine}/{jump}/f64", size=256)
            jobs.append((f"one {engine} `{jump}`", ours, "oneMKL's MRG32K3A skip-ahead", skip))
    columns = run.time("mrg32k3a/normal/f64", "lanerng.columns")
    one = run.time("mrg32k3a/normal/f64")
    jobs.append(("normals of 1,024 mrg32k3a substreams", columns, "one sequence", one))
    for engine, kind, peer, size in (
        ("xoshiro-32", "npy", "write", 10**8),
        ("mrg32k3a", "npy", "write", 10**8),
        ("mrg32k3a", "csv", "savetxt", 2 * 10**6),
    ):
        ours = python.time(f"{engine}/{kind}/f64", size=size)
        theirs = python.time(f"none/{kind}/f64", peer, size)
        jobs.append((f"`generate normal` on {engine}, to .{kind}", ours, f"plain {peer}", theirs))
    rows = [[*job, ratio(job[3], job[1])] for job in jobs]
    return table(["", "lanerng", "peer", "its time", "ratio"], rows)


def sobol(run: Run, python: Run) -> str:
    rows: list[list[Cell]] = []
    for kind, name in product(("f64", "f32"), ("points", "normal-points")):
        task = f"sobol/{name}/{kind}"
        row: list[Cell] = [f"{name} {kind}"]
        for each, peer in ((run, "mkl."), (python, "scipy")):
            ours, theirs = each.time(task), each.time(task, peer)
            row += [ours, theirs, ratio(theirs, ours)]
        rows.append(row)
    set_up = (run.time("sobol/set-up/f64", size=1) or float("nan")) / 1e6
    heads = ["ns a value", "from C++", "oneMKL", "ratio", "from Python", "SciPy", "ratio"]
    return f"{table(heads, rows)}\n\nSetting up 1,000 scrambled dimensions takes {set_up:.1f} ms."


def headline(run: Run) -> str:
    rows: list[list[Cell]] = []
    for name in BASICS:
        row: list[Cell] = [name]
        for kind in "f64", "f32":
            what = f"{name}/{kind}"
            row.append(ratio(run.best_mkl(what)[0], run.time(f"xoshiro-32/{what}")))
        for engine in "mrg32k3a", "lehmer":
            task = f"{engine}/{name}/f64"
            row.append(ratio(run.time(task, "mkl."), run.time(task)))
        rows.append(row)
    heads = ["double", "float", "`mrg32k3a`, over MRG32K3A", "`lehmer`, over MCG31"]
    return (
        f"These are our speeds over oneMKL's, on one {run.context['isa']} core. The first two "
        "columns set the default engine against\noneMKL's fastest engine and method. The others "
        "are doubles, against its version of the same engine. Bold marks a loss.\n\n"
        + table(["", *heads], rows)
    )


def machine(run: Run) -> str:
    mkl = re.search(r"Version (\S+?)-", run.context.get("mkl", ""))
    peer = f"oneMKL {mkl[1]}, which loaded `{run.context['mkl_kernels']}`" if mkl else "no oneMKL"
    return (
        f"Measured with {run.context['isa']} on {run.context['date'][:10]}: {cpu_name()}, "
        f"{run.context['num_cpus']} cores;\n{peer}."
    )


def draw_chart(run: Run, path: Path) -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "lanerng"})
    figure, panels = plt.subplots(1, 3, figsize=(9, 3.6), sharey=True, layout="constrained")
    names = [*ENGINES, "oneMKL, fastest engine", "oneMKL, MRG32K3A"]
    for axes, name in zip(panels, BASICS, strict=True):
        times = [run.time(f"{engine}/{name}/f64") for engine in ENGINES]
        times += [run.best_mkl(f"{name}/f64")[0], run.time(f"mrg32k3a/{name}/f64", "mkl.")]
        colours = ["#1f6fb2"] * len(ENGINES) + ["#a0a0a0"] * 2
        rates = [1000 / time if time else 0 for time in times]
        axes.bar_label(axes.barh(names, rates, color=colours), fmt=" %.0f")
        axes.set(title=name, xlim=(0, 1.2 * max(rates)))
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].invert_yaxis()
    figure.supxlabel(f"million doubles a second: one core, {run.context['isa']}", size="medium")
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    runs = read_runs(Path(sys.argv[1]))
    python = runs.pop("python")
    vector = {isa: run for isa, run in runs.items() if isa != "scalar"}
    sections = {}
    for isa, run in vector.items():  # The tables of other machines' instruction sets stay.
        run.check_mkl()
        whole, ratios = against_best(run)
        sections[isa] = f"{machine(run)}\n\n{whole}"
        rewrite_sections(ROOT / "docs/performance.md", {isa: f"{machine(run)}\n\n{ratios}"})
    best = list(vector.values())[-1]
    versions = ", ".join(f"{name} {version}" for name, version in python.context.items())
    sections |= {
        "machine": f"{machine(best)[:-1]}; {versions}.",
        "engines": by_engine(best),
        "python": in_python(python),
        "others": against_others(best, runs),
        "more": without_mkl(best, python),
        "methods": normal_methods(best),
        "accuracy": accuracy(best),
        "single": one_at_a_time(best),
        "sizes": by_size(best),
        "jobs": other_jobs(best, python),
        "sobol": sobol(best, python),
    }
    rewrite_sections(RESULTS, sections)
    rewrite_sections(ROOT / "README.md", {"headline": headline(best)})
    draw_chart(best, RESULTS.with_name("performance.svg"))


if __name__ == "__main__":
    main()
