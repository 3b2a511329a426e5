"""Times densities, inversion and events, and rewrites their table in bench/results.md."""

import math
from functools import partial
from typing import Any

import lanerng
import numpy as np
import vegas
from addresses import Row, in_turns
from scipy import stats
from scipy.stats.sampling import NumericalInversePolynomial
from tables import RESULTS, Cell, cpu_name, ratio, rewrite_sections, table

COUNT = 10**6


class Normal:
    """SciPy calls its density one number at a time, so math.exp is the quickest for it."""

    def pdf(self, x: float) -> float:
        return math.exp(-x * x / 2)


def densities() -> list[Row]:
    own = partial(lanerng.Density, lambda x: np.exp(-x * x / 2))
    peer = partial(NumericalInversePolynomial, Normal(), random_state=np.random.default_rng(1))
    draw = partial(lanerng.default_rng(1).density, own(), COUNT)
    values = in_turns(COUNT, 30, draw, partial(peer().rvs, COUNT))
    set_up = in_turns(1, 100, own, peer)
    name = "`NumericalInversePolynomial`"
    return [
        ("a value of a normal `Density`", values[0], name, values[1]),
        ("its set-up", set_up[0], name, set_up[1]),
    ]


def inversions() -> list[Row]:
    rng, theirs = lanerng.default_rng(1), np.random.default_rng(1)

    def ours(name: str, first: float, *rest: float) -> None:
        """A new parameter each time, so that no table is kept from the turn before."""
        getattr(rng, name)(first + theirs.random() / 1e6, *rest, size=COUNT, method="inversion")

    def by_ppf(law: Any) -> None:
        law.ppf(theirs.random(COUNT))

    rows: list[Row] = []
    for name, law in (
        ("gamma", stats.gamma(2.5)),
        ("beta", stats.beta(2, 5)),
        ("standard_t", stats.t(4.5)),
    ):
        own, peer = in_turns(COUNT, 4, partial(ours, name, *law.args), partial(by_ppf, law))
        shown = ", ".join(map(str, law.args))
        rows.append(
            (f"`{name}({shown})` by inversion, with its set-up", own, "SciPy's `ppf`", peer)
        )
    return rows


def breit_wigner(x: Any) -> Any:
    return 1 / ((x[0] - 0.3) ** 2 + 1e-6)


def efficiencies(seed: int) -> tuple[float, float]:
    """After 10^6 samples each. The bound is the largest weight of 10^6 more."""
    rng = lanerng.default_rng(seed)
    grid = lanerng.integrate(rng, breit_wigner, 0, 1, method="vegas", samples=COUNT).grid
    theirs = np.random.default_rng(seed)
    peer = vegas.Integrator([[0, 1]], ran_array_generator=theirs.random, beta=0)
    peer(vegas.rbatchintegrand(breit_wigner), nitn=20, neval=COUNT // 20)
    x, weights = np.empty((COUNT, 1)), np.empty(COUNT)
    peer.map.map(theirs.random((COUNT, 1)), x, weights)
    weights *= breit_wigner(x.T)
    return grid.events(rng, breit_wigner, COUNT).efficiency, weights.mean() / weights.max()


def main() -> None:
    rows: list[list[Cell]] = [[*job, ratio(job[3], job[1])] for job in densities() + inversions()]
    own, peer = np.median([efficiencies(seed) for seed in range(5)], axis=0)
    times = table(["", "lanerng", "peer", "its time", "ratio"], rows)
    text = (
        f"Measured on {cpu_name()}.\n\n{times}\n\n"
        f"From a Breit-Wigner peak of half-width 0.001 on [0, 1], `events` accepts {own:.1%} of\n"
        f"its trials, and the grid of Lepage's package {peer:.1%}. Those are medians of five seeds."
    )
    rewrite_sections(RESULTS, {"densities": text})


if __name__ == "__main__":
    main()
