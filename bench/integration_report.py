"""Rewrites the integration tables and the convergence plot of bench/results.md.

Usage: integration_report.py RESULTS.json
"""

import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from integration_peers import Curve, by_qmc_quad, by_vegas, curve
from tables import RESULTS, Cell, ratio, rewrite_sections, table

# Each curve's name and style. A colour stands for a method, and the peers' lines are dashed.
CURVES = {
    "lanerng.plain": ("lanerng, plain", "C1o-"),
    "lanerng.sobol": ("lanerng, Sobol", "C2o-"),
    "lanerng.vegas": ("lanerng, VEGAS", "C0o-"),
    "scipy": ("SciPy's qmc_quad", "C2s--"),
    "gsl.vegas": ("GSL's VEGAS", "C0s--"),
    "lepage": ("Lepage's vegas", "C0^:"),
}


def read(path: Path) -> tuple[dict[str, float], dict[str, Curve]]:
    plain: dict[str, float] = {}
    peak: dict[str, Curve] = {who: {} for who in CURVES}
    for row in json.loads(path.read_text())["benchmarks"]:
        kind, who, size = row["name"].split("/")[:3]
        if row["run_type"] != "iteration":
            continue
        if kind == "plain":
            plain[who] = min(plain.get(who, np.inf), 1e9 / row["items_per_second"])
        else:
            point = (row["real_time"] / 1e6, row["error"])
            peak[who][int(size)] = min(peak[who].get(int(size), point), point)
    return plain, peak


def plain_table(plain: dict[str, float]) -> str:
    ours = {
        "lanerng.point": "point form",
        "lanerng.batch": "batch form",
        "lanerng.xoshiro": "point form on xoshiro",
    }
    peers = [plain["gsl.mt19937"], plain["gsl.taus2"]]
    rows: list[list[Cell]] = [
        [name, plain[who], *(ratio(peer, plain[who]) for peer in peers)]
        for who, name in ours.items()
    ]
    heads = [f"to GSL on mt19937 ({peers[0]:.0f} ns)", f"to GSL on taus2 ({peers[1]:.0f} ns)"]
    return table(["", "ns a point", *heads], rows)


def vegas_table(peak: dict[str, Curve]) -> str:
    times, errors = np.log([peak["lanerng.vegas"][n] for n in sorted(peak["lanerng.vegas"])]).T
    rows: list[list[Cell]] = []
    for samples, (time, error) in sorted(peak["gsl.vegas"].items()):
        ours = float(np.exp(np.interp(np.log(error), errors[::-1], times[::-1])))
        rows.append([f"{error:.1e}", f"{samples:,}", time, ours, ratio(time, ours)])
    return table(["error", "GSL's samples", "GSL, ms", "lanerng, ms", "ratio"], rows)


def draw(peak: dict[str, Curve], path: Path) -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "lanerng"})
    figure, axes = plt.subplots(1, 2, figsize=(8, 3.8), sharey=True, layout="constrained")
    for who, (name, style) in CURVES.items():
        samples = sorted(peak[who])
        times, errors = zip(*(peak[who][n] for n in samples), strict=True)
        axes[0].loglog(samples, errors, style, label=name)
        axes[1].loglog(times, errors, style)
    axes[0].set(xlabel="samples", ylabel="root-mean-square relative error")
    axes[1].set(xlabel="milliseconds, one core")
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    plain, peak = read(Path(sys.argv[1]))
    peak |= {"scipy": curve(by_qmc_quad), "lepage": curve(by_vegas)}
    rewrite_sections(RESULTS, {"plain": plain_table(plain), "vegas": vegas_table(peak)})
    draw(peak, RESULTS.with_name("convergence.svg"))


if __name__ == "__main__":
    main()
