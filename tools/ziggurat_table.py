"""Makes the tables of the ziggurat, for the normal and the exponential.

    tools/ziggurat_table.py           rewrites them
    tools/ziggurat_table.py --check   fails if they are not what this script gives

A table decides the output bits, so a released one never changes. Needs mpmath.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mpmath as mp

mp.mp.dps = 40
Real = Any  # mpmath ships no type information.
LAYERS = 1024
FOLDER = Path(__file__).resolve().parent.parent / "include/lanerng/distributions/detail"


@dataclass(frozen=True)
class Curve:
    """A falling density, scaled to a height of 1 at 0."""

    name: str
    height: Callable[[Real], Real]
    width: Callable[[Real], Real]  # The inverse of the height.
    area_beyond: Callable[[Real], Real]
    guesses: tuple[str, str]  # For the start of the tail.


CURVES = [
    Curve(
        "normal",
        lambda x: mp.exp(-x * x / 2),
        lambda y: mp.sqrt(-2 * mp.log(y)),
        lambda x: mp.sqrt(mp.pi / 2) * mp.erfc(x / mp.sqrt(2)),
        ("4.03885", "4.03886"),
    ),
    Curve(
        "exponential",
        lambda x: mp.exp(-x),
        lambda y: -mp.log(y),
        lambda x: mp.exp(-x),
        ("9.25617", "9.25618"),
    ),
]


def stack(curve: Curve, tail_start: Real) -> tuple[list[Real], Real]:
    """The widths of layers of equal area, and how far the last one's top is above the peak."""
    area = tail_start * curve.height(tail_start) + curve.area_beyond(tail_start)
    widths = [area / curve.height(tail_start), tail_start]
    top = curve.height(tail_start) + area / tail_start
    while len(widths) < LAYERS:
        widths.append(curve.width(top))
        top += area / widths[-1]
    return widths, top - 1


def braced(values: list[Real]) -> list[str]:
    cells = [float(x).hex() + "," for x in values]
    return ["{", *(" ".join(cells[i : i + 6]) for i in range(0, len(cells), 6)), "},"]


def source(curve: Curve) -> str:
    tail_start = mp.findroot(lambda r: stack(curve, r)[1], tuple(map(mp.mpf, curve.guesses)))
    widths = [*stack(curve, tail_start)[0], mp.mpf(0)]
    note = "// The widths, and then the heights. Written by tools/ziggurat_table.py; do not edit."
    return "\n".join([note, *braced(widths), *braced([curve.height(x) for x in widths]), ""])


def main() -> None:
    for curve in CURVES:
        path = FOLDER / f"ziggurat_{curve.name}.inc"
        if "--check" not in sys.argv:
            path.write_text(source(curve))
        elif path.read_text() != source(curve):
            sys.exit(f"{path} is not what this script writes")


if __name__ == "__main__":
    main()
