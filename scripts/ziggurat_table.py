"""Makes the table of the ziggurat normal.

    scripts/ziggurat_table.py           rewrites it
    scripts/ziggurat_table.py --check   fails if it is not what this script gives

The table decides the output bits, so a released one never changes. Needs mpmath.
"""

import sys
from pathlib import Path
from typing import Any

import mpmath as mp

mp.mp.dps = 40
Real = Any  # mpmath ships no type information.
LAYERS = 1024
FOLDER = Path(__file__).resolve().parent.parent / "include/lanerng/distributions/detail"


def height(x: Real) -> Real:
    return mp.exp(-x * x / 2)


def stack(tail_start: Real) -> tuple[list[Real], Real]:
    """The widths of layers of equal area, and how far the last one's top is above the peak."""
    tail = mp.sqrt(mp.pi / 2) * mp.erfc(tail_start / mp.sqrt(2))
    area = tail_start * height(tail_start) + tail
    widths = [area / height(tail_start), tail_start]
    top = height(tail_start) + area / tail_start
    while len(widths) < LAYERS:
        widths.append(mp.sqrt(-2 * mp.log(top)))
        top += area / widths[-1]
    return widths, top - 1


def source(values: list[Real]) -> str:
    cells = [float(x).hex() + "," for x in values]
    rows = [" ".join(cells[i : i + 4]) for i in range(0, len(cells), 4)]
    return "\n".join(["// Written by scripts/ziggurat_table.py; do not edit.", *rows, ""])


def main() -> None:
    tail_start = mp.findroot(lambda r: stack(r)[1], (mp.mpf("4.03885"), mp.mpf("4.03886")))
    widths = [*stack(tail_start)[0], mp.mpf(0)]
    for name, values in (("widths", widths), ("heights", [height(x) for x in widths])):
        path = FOLDER / f"ziggurat_{name}.inc"
        if "--check" not in sys.argv:
            path.write_text(source(values))
        elif path.read_text() != source(values):
            sys.exit(f"{path} is not what this script writes")


if __name__ == "__main__":
    main()
