"""Packs Joe and Kuo's direction numbers (new-joe-kuo-6.21201), which SciPy carries as data.

    tools/sobol_directions.py           rewrites the file
    tools/sobol_directions.py --check   fails if it is not what this script gives

Each dimension after the first is a run of bits, high bit first: its polynomial's degree s in five
bits, the s - 1 inner coefficients, and then for i from 1 to s the odd m_i < 2^i without its last
bit. Each character holds six bits, as an offset from "#" that passes over the backslash and "?".
"""

import sys
from importlib.resources import files
from pathlib import Path

import numpy as np

PATH = Path(__file__).resolve().parent.parent / "src/sobol/directions.inc"
LINE = 2000
DIGITS = [chr(c) for c in range(ord("#"), 127) if chr(c) not in "?\\"][:64]


def bits(value: int, count: int) -> str:
    return format(value, "b").zfill(count) if count else ""


def packed(polynomial: int, starts: list[int]) -> str:
    degree = polynomial.bit_length() - 1
    inner = bits((polynomial >> 1) % 2 ** (degree - 1), degree - 1)
    return bits(degree, 5) + inner + "".join(bits(starts[i] >> 1, i) for i in range(degree))


def source(stream: str) -> str:
    text = "".join(
        DIGITS[int(stream[i : i + 6].ljust(6, "0"), 2)] for i in range(0, len(stream), 6)
    )
    notes = [
        "// Written by tools/sobol_directions.py; do not edit.",
        "// Copyright (c) 2008, Frances Y. Kuo and Stephen Joe: see NOTICE.",
    ]
    return "\n".join([*notes, *(f'"{text[i : i + LINE]}",' for i in range(0, len(text), LINE)), ""])


def main() -> None:
    data = np.load(str(files("scipy") / "stats/_sobol_direction_numbers.npz"))
    rows = list(zip(data["poly"].tolist(), data["vinit"].tolist(), strict=True))
    text = source("".join(packed(*row) for row in rows[1:]))
    if "--check" not in sys.argv:
        PATH.write_text(text)
    elif PATH.read_text() != text:
        sys.exit(f"{PATH} is not what this script writes")


if __name__ == "__main__":
    main()
