"""Rewrites the tables and the chart of docs/performance.md from the benchmarks' results.

Usage: report.py RESULTS_DIRECTORY DOCS_DIRECTORY
"""

import re
import sys
from pathlib import Path

import matplotlib.pyplot as plt
from results import HEADLINE, Run, read_runs
from tables import Cell, ratio, rewrite_sections, table

# The least ratio to oneMKL that we aim for, on AVX-512 and on AVX2.
AIMS: dict[str, tuple[float | None, float | None]] = {
    "mrg32k3a/uniform/f64": (4, 2),
    "mrg32k3a/uniform/f32": (4, 2),
    "mrg32k3a/normal/f64": (2.5, 1.5),
    "mrg32k3a/normal/f32": (2.5, 1.5),
    "mrg32k3a/exponential/f64": (2.5, 1.5),
    "mrg32k3a/exponential/f32": (2.5, 1.5),
    "mrg32k3a/geometric/i32": (2, 1.3),
    "lehmer/uniform/f64": (1.5, 1.3),
    "lehmer/uniform/f32": (1.5, 1.3),
    "lehmer/normal/f64": (1.1, None),
    "lehmer/normal/f32": (1.1, None),
    "lehmer/exponential/f64": (1.1, None),
    "lehmer/exponential/f32": (1.1, None),
    "lehmer/geometric/i32": (None, None),
}


def label(task: str) -> str:
    return task.replace("/", " ")


def show_error(ulps: float | None) -> str | None:
    return None if ulps is None else f"{ulps:.1f}" if ulps < 100 else f"{float(f'{ulps:.2g}'):,.0f}"


def against_mkl(isa: str, run: Run) -> str:
    rows: list[list[Cell]] = []
    for task, aims in AIMS.items():
        aim = {"avx512": aims[0], "avx2": aims[1]}.get(isa)
        ours, theirs = run.time(task), run.time(task, "mkl.")
        short = ratio(run.time(task, "mkl.", 256), run.time(task, size=256), 1)
        rows.append([label(task), ours, theirs, ratio(theirs, ours, aim), aim and f"{aim}x", short])
        rows[-1] += [show_error(run.error(task, who)) for who in ("lanerng", "mkl.")]
    heads = ["lanerng", "oneMKL", "ratio", "aim", "at 256 values", "our error", "oneMKL's"]
    return table([isa, *heads], rows)


def against_others(run: Run, runs: dict[str, Run]) -> str:
    peers = ["std", "boost", "gsl", "dsfmt", "curand"]
    rows: list[list[Cell]] = []
    for what in ["uniform/f64", "exponential/f64", "normal/f64", "geometric/i32"]:
        name = what.split("/")[0]
        ours = [each.time(f"mrg32k3a/{what}") for isa, each in runs.items() if isa != "numpy"]
        theirs = [run.peer_time(name, who) for who in peers]
        wide = run.time(f"mrg32k3a-53/{what}")
        rows.append([name, *ours, wide, *theirs, runs["numpy"].peer_time(name, "numpy")])
    isas = [f"lanerng {isa}" for isa in runs if isa != "numpy"]
    names = ["std", "Boost", "GSL", "dSFMT", "cuRAND host", "NumPy"]
    return table(["", *isas, "mrg32k3a-53", *names], rows)


def more_distributions(run: Run, numpy: Run) -> str:
    first = ("uniform", "exponential", "normal", "geometric", "equilikely")
    rows: list[list[Cell]] = []
    for task, who, size in sorted(run.times):
        engine, name, kind = task.split("/")
        if (
            (engine, who, size) != ("mrg32k3a", "lanerng", HEADLINE)
            or name in first
            or kind == "f32"
        ):
            continue
        ours, single = run.time(task), task.replace("f64", "f32")
        exact = run.time(task, "mkl.ptpe") or run.time(task, "mkl.")
        rows.append(
            [name, ours, ratio(exact, ours, 1), ratio(numpy.peer_time(name, "numpy"), ours, 3)]
        )
        if kind == "f64":
            rows[-1] += [run.time(single), ratio(run.time(single, "mkl."), run.time(single), 1)]
        else:
            rows[-1] += [None, None]
    return table(["", "lanerng", "to oneMKL", "to NumPy", "f32", "f32 to oneMKL"], rows)


def normal_methods(run: Run) -> str:
    methods = ["lanerng", "lanerng.inversion", "lanerng.polar"]
    tasks = [f"mrg32k3a/normal/{kind}" for kind in ("f64", "f32")]
    rows = [[label(task), *(run.time(task, who) for who in methods)] for task in tasks]
    return table(["", "Box-Muller", "inversion", "polar (scalar)"], rows)


def ways_to_ask(run: Run) -> str:
    rows: list[list[Cell]] = []
    for task in sorted(task for task, who, _ in run.times if who == "lanerng.draw"):
        one = run.time(task, "lanerng.draw")
        std = run.time(task.replace("mrg32k3a", "mt19937_64"), "std")
        columns = run.time(task, "lanerng.columns")
        rows.append([label(task), run.time(task), columns, one, std, ratio(std, one, 1)])
    return table(["", "`fill`", "1,024 substreams", "`draw`", "std", "`draw` to std"], rows)


def by_size(run: Run) -> str:
    tasks = ["mrg32k3a/uniform/f64", "mrg32k3a/normal/f64"]
    sizes = sorted(size for task, who, size in run.times if (task, who) == (tasks[0], "lanerng"))
    who = ["lanerng", "lanerng.threads", "mkl."]
    rows = [[f"{n:,}", *(run.time(t, w, n) for t in tasks for w in who)] for n in sizes]
    heads = ["uniform", "all cores", "oneMKL", "normal", "all cores", "oneMKL"]
    return table(["values a call", *heads], rows)


def other_jobs(run: Run, files: Run) -> str:
    def row(
        job: str, ours: float | None, peer: str, theirs: float | None, aim: float
    ) -> list[Cell]:
        return [job, ours, peer, theirs, ratio(theirs, ours, aim), f"{aim:g}x"]

    rows = []
    memset = run.time("none/memset/f64", "libc", 2**27)
    for engine in ("mrg32k3a", "lehmer"):
        ours = run.time(f"{engine}/uniform/f64", size=2**27)
        rows.append(row(f"1 GiB of {engine} uniforms", ours, "memset", memset, 0.7))
        skip = run.time(f"{engine}/discard/f64", "mkl.", 256)
        for jump in ("discard", "stream"):
            ours = run.time(f"{engine}/{jump}/f64", size=256)
            rows.append(row(f"one {engine} `{jump}`", ours, "oneMKL's skip-ahead", skip, 5))
    for name, who in (("Box-Muller", "lanerng"), ("polar", "lanerng.polar")):
        one, every = (run.time("mrg32k3a/normal/f64", w, 2**24) for w in (who, f"{who}.threads"))
        rows.append(row(f"2^24 {name} normals, all cores", every, "one core", one, 1.8))
        apart = run.time("mrg32k3a/normal/f64", f"{who}.apart", 2**24)
        rows.append(
            [
                "the same, threads that share nothing",
                apart,
                "one core",
                one,
                ratio(one, apart),
                None,
            ]
        )
    for kind, peer, size, aim in (("npy", "write", 10**8, 0.77), ("csv", "savetxt", 2 * 10**6, 10)):
        ours = files.time(f"mrg32k3a/{kind}/f64", size=size)
        theirs = files.time(f"none/{kind}/f64", peer, size)
        rows.append(row(f"`generate normal` to .{kind}", ours, f"plain {peer}", theirs, aim))
    return table(["", "lanerng", "peer", "its time", "ratio", "aim"], rows)


def cpu_name() -> str:
    """With its family and model, since virtual machines give many generations one name."""
    found = re.search(
        r"cpu family\s*: (.*)\nmodel\s*: (.*)\nmodel name\s*: (.*)",
        Path("/proc/cpuinfo").read_text(),
    )
    return f"{found[3]} (family {found[1]}, model {found[2]})" if found else "a CPU"


def machine(run: Run, runs: dict[str, Run]) -> str:
    mkl = re.search(r"Version (\S+?)-", run.context.get("mkl", ""))
    peer = f"oneMKL {mkl[1]}, which loaded `{run.context['mkl_kernels']}`" if mkl else "no oneMKL"
    return (
        f"Measured on {run.context['date'][:10]}: {cpu_name()}, "
        f"{run.context['num_cpus']} cores, instruction sets up to {run.context['isa']};\n"
        f"{peer}; NumPy {runs['numpy'].context['numpy']}."
    )


def draw_chart(run: Run, path: Path) -> None:
    tasks = [task for task in AIMS if task.startswith("mrg32k3a")][::-1]
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "lanerng"})
    figure, axes = plt.subplots(figsize=(7.5, 3.6), layout="constrained")
    for who, name, shift, colour in (
        ("lanerng", "lanerng", 0.2, "#1f6fb2"),
        ("mkl.", "oneMKL, fastest method", -0.2, "#a0a0a0"),
    ):
        rates = [1000 / (run.time(task, who) or float("inf")) for task in tasks]
        places = [i + shift for i in range(len(tasks))]
        axes.bar_label(axes.barh(places, rates, 0.4, label=name, color=colour), fmt=" %.0f")
    axes.set_yticks(range(len(tasks)), [label(task.split("/", 1)[1]) for task in tasks])
    axes.set_xlabel(f"million values a second: MRG32k3a, one core, {run.context['isa']}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="lower right")
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    runs, docs = read_runs(Path(sys.argv[1])), Path(sys.argv[2])
    vector = {isa: run for isa, run in runs.items() if isa not in ("scalar", "numpy")}
    for run in vector.values():
        run.check_mkl()
    best = list(vector.values())[-1]
    sections = {
        "machine": machine(best, runs),
        "mkl": "\n\n".join(against_mkl(isa, run) for isa, run in reversed(vector.items())),
        "others": against_others(best, runs),
        "more": more_distributions(best, runs["numpy"]),
        "methods": normal_methods(best),
        "ways": ways_to_ask(best),
        "sizes": by_size(best),
        "jobs": other_jobs(best, runs["numpy"]),
    }
    rewrite_sections(docs / "performance.md", sections)
    draw_chart(best, docs / "performance.svg")


if __name__ == "__main__":
    main()
