#!/usr/bin/env python3
"""Fits the polynomials of include/lanerng/math/coefficients.hpp.

    tools/fit_coefficients.py           rewrites the header
    tools/fit_coefficients.py --check   fails if the header is not what this script gives

The coefficients decide the output bits, so a released one never changes. Needs mpmath.
"""

import argparse
import struct
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mpmath as mp

mp.mp.dps = 60
Real = Any  # mpmath ships no type information.
Function = Callable[[Real], Real]

HEADER = Path(__file__).resolve().parent.parent / "include/lanerng/math/coefficients.hpp"
GRID_POINTS = 400


@dataclass(frozen=True)
class Fit:
    """P approximates `target` on [low, high]; `weight` turns its error into the result's."""

    name: str
    meaning: str
    target: Function
    weight: Function
    low: Real
    high: Real
    degree: int
    single: bool = False


def rounded(x: Real, single: bool) -> float:
    return float(struct.unpack("f", struct.pack("f", float(x)))[0]) if single else float(x)


def alternating_peaks(errors: list[Real], count: int) -> list[int]:
    """The largest error of each run of one sign, trimmed from the ends to `count`."""
    peaks: list[int] = []
    for i, error in enumerate(errors):
        if peaks and (error > 0) == (errors[peaks[-1]] > 0):
            if abs(error) > abs(errors[peaks[-1]]):
                peaks[-1] = i
        else:
            peaks.append(i)
    while len(peaks) > count:
        peaks.pop(0 if abs(errors[peaks[0]]) < abs(errors[peaks[-1]]) else -1)
    return peaks


def evaluate(coefficients: list[Real], x: Real) -> Real:
    total = mp.mpf(0)
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def minimax(fit: Fit) -> tuple[list[float], Real]:
    """Remez exchange on a Chebyshev grid. Returns rounded coefficients and their worst error."""
    middle, radius = (mp.mpf(fit.high) + fit.low) / 2, (mp.mpf(fit.high) - fit.low) / 2
    xs = [middle - radius * mp.cospi((i + 0.5) / mp.mpf(GRID_POINTS)) for i in range(GRID_POINTS)]
    ys = [fit.target(x) for x in xs]
    weights = [fit.weight(x) / y for x, y in zip(xs, ys, strict=True)]

    def errors_of(coefficients: list[Real]) -> list[Real]:
        return [(evaluate(coefficients, xs[i]) - ys[i]) * abs(weights[i]) for i in range(len(xs))]

    count = fit.degree + 2
    points = [round((i + 0.3) * (GRID_POINTS - 1) / (count - 0.6)) for i in range(count)]
    best: list[Real] = []
    for _ in range(20):
        rows = [
            [xs[p] ** k for k in range(count - 1)] + [(-1) ** i / abs(weights[p])]
            for i, p in enumerate(points)
        ]
        best = list(mp.lu_solve(mp.matrix(rows), mp.matrix([ys[p] for p in points])))[:-1]
        peaks = alternating_peaks(errors_of(best), count)
        if peaks == points or len(peaks) < count:
            break
        points = peaks
    result = [rounded(c, fit.single) for c in best]
    return result, max(abs(e) for e in errors_of(result))


def log_fit(name: str, low: Real, high: Real, degree: int, single: bool = False) -> Fit:
    def weight(r: Real) -> Real:
        return 1 - r / mp.log1p(r)

    meaning = "ln(1 + x) = x + x^2 P(x)"
    return Fit(name, meaning, lambda r: (mp.log1p(r) - r) / r**2, weight, low, high, degree, single)


def log2_bulge_fit(name: str, degree: int) -> Fit:
    def bulge(m: Real) -> Real:
        return mp.log(m, 2) - (m - 1)

    return Fit(name, "log2(x) = x - 1 + P(x)", bulge, bulge, 1, 2, degree, single=True)


def atanh_fit(name: str, degree: int) -> Fit:
    def ratio(z: Real) -> Real:
        return 2 * mp.atanh(mp.sqrt(z)) / mp.sqrt(z)

    meaning = "2 atanh(s) = 2 s - s^3 P(x), x = s^2"
    high = (3 - mp.sqrt(8)) ** 2
    return Fit(
        name, meaning, lambda z: (2 - ratio(z)) / z, lambda z: 1 - 2 / ratio(z), 0, high, degree
    )


def exp_fit(name: str, degree: int, single: bool = False) -> Fit:
    def target(r: Real) -> Real:
        return (mp.expm1(r) - r) / r**2

    def weight(r: Real) -> Real:
        return (mp.expm1(r) - r) / mp.exp(r)

    meaning = "exp(x) = 1 + x + x^2 P(x)"
    return Fit(name, meaning, target, weight, -0.3467, 0.3467, degree, single)


def sin_fit(name: str, degree: int, single: bool = False) -> Fit:
    lead = rounded(mp.pi / 2, single)

    def ratio(z: Real) -> Real:
        return mp.sinpi(mp.sqrt(z) / 2) / mp.sqrt(z)

    def target(z: Real) -> Real:
        return (ratio(z) - mp.pi / 2) / z

    def weight(z: Real) -> Real:
        return 1 - lead / ratio(z)

    meaning = "sin(r pi/2) = r pi/2 + r^3 P(x), x = r^2"
    return Fit(name, meaning, target, weight, 0, 0.25, degree, single)


def cos_fit(name: str, degree: int, single: bool = False) -> Fit:
    def cos(z: Real) -> Real:
        return mp.cospi(mp.sqrt(z) / 2)

    def weight(z: Real) -> Real:
        return 1 - 1 / cos(z)

    meaning = "cos(r pi/2) = 1 + x P(x), x = r^2"
    return Fit(name, meaning, lambda z: (cos(z) - 1) / z, weight, 0, 0.25, degree, single)


def tan_fit(name: str, degree: int, single: bool = False) -> Fit:
    def target(z: Real) -> Real:
        v = mp.sqrt(z)
        return mp.sinc(mp.pi * v) * (0.5 + v) / mp.sinc(mp.pi * (0.5 - v))

    meaning = "tan(pi v) = v P(x) / (1/4 - x), x = v^2"
    return Fit(name, meaning, target, one, 0, 0.25, degree, single)


def quantile_slope(log_t: Real) -> Real:
    """quantile(u) / (u - 1/2), where ln(u (1 - u)) = log_t."""
    y = mp.sqrt(1 - 4 * mp.exp(log_t))
    return mp.sqrt(8) * mp.erfinv(y) / y


def quantile_centre_fit(name: str, degree: int, single: bool = False) -> Fit:
    meaning = "quantile(u) = (u - 1/2) P(x), x = 4.5 + ln(u (1 - u))"
    low, high = 4.5 - 7.625, 4.5 - mp.log(4)
    return Fit(name, meaning, lambda x: quantile_slope(x - 4.5), one, low, high, degree, single)


def quantile_tail_fit(name: str, degree: int, single: bool = False) -> Fit:
    def target(x: Real) -> Real:
        return quantile_slope(-((x + 4.25) ** 2))

    meaning = "quantile(u) = (u - 1/2) P(x), x = sqrt(-ln(u (1 - u))) - 4.25"
    return Fit(name, meaning, target, one, 2.76 - 4.25, 6.07 - 4.25, degree, single)


def mills_fit(name: str, degree: int) -> Fit:
    def target(x: Real) -> Real:
        t = x + 0.5
        z = 4 / t - 4
        return mp.sqrt(mp.pi / 2) * mp.erfc(z / mp.sqrt(2)) * mp.exp(z * z / 2) / t

    meaning = "Mills's ratio of z is t P(x), t = 4 / (4 + z), x = t - 1/2"
    return Fit(name, meaning, target, one, -0.5, 0.5, degree)


def stirling_fit(name: str, degree: int) -> Fit:
    def error(t: Real) -> Real:
        n = 1 / t
        return mp.loggamma(n) - (n - 0.5) * mp.log(n) + n - mp.log(2 * mp.pi) / 2

    meaning = "ln Gamma(n) less Stirling's formula is x P(x), x = 1 / n"
    return Fit(name, meaning, lambda t: error(t) / t, error, 0, 1, degree)


def one(_: Real) -> Real:
    return 1


FITS = [
    atanh_fit("atanh_series", 6),
    log_fit("log_series", mp.sqrt(0.5) - 1, mp.sqrt(2) - 1, 7, single=True),
    log2_bulge_fit("log2_bulge_series", 6),
    exp_fit("exp_series", 9),
    exp_fit("exp_series", 4, single=True),
    sin_fit("sin_series", 5),
    sin_fit("sin_series", 2, single=True),
    cos_fit("cos_series", 6),
    cos_fit("cos_series", 3, single=True),
    tan_fit("tan_series", 10),
    tan_fit("tan_series", 4, single=True),
    quantile_centre_fit("quantile_centre_series", 22),
    quantile_centre_fit("quantile_centre_series", 10, single=True),
    quantile_tail_fit("quantile_tail_series", 27),
    quantile_tail_fit("quantile_tail_series", 12, single=True),
    mills_fit("mills_series", 23),
    stirling_fit("stirling_series", 11),
]


def literal(x: float, single: bool = False) -> str:
    mantissa, exponent = x.hex().split("p")
    return f"{mantissa.rstrip('0').rstrip('.')}p{exponent}{'F' if single else ''}"


def wrapped(values: list[str], indent: int) -> str:
    lines = [", ".join(values[i : i + 3]) for i in range(0, len(values), 3)]
    return ",\n".join(" " * indent + line for line in lines)


def series_source(fit: Fit) -> str:
    coefficients, error = minimax(fit)
    kind = "float" if fit.single else "double"
    span = f"[{float(fit.low):.4g}, {float(fit.high):.4g}]"
    return (
        f"/// {fit.meaning}, on {span}. Error in the result {float(error):.1e}.\n"
        f"template <LanesOf<{kind}> V> LANERNG_INLINE V {fit.name}(V x) {{\n"
        f"    return polynomial(x,\n"
        f"{wrapped([literal(c, fit.single) for c in coefficients], 8)});\n}}\n"
    )


def header_source() -> str:
    parts = [
        "// Written by tools/fit_coefficients.py; do not edit. Coefficients run from x^0 up.\n"
        "// clang-format off\n#pragma once\n",
        "#include <lanerng/math/polynomial.hpp>\n",
        "namespace lanerng::detail {\n",
        *(series_source(fit) for fit in FITS),
        "} // namespace lanerng::detail\n",
    ]
    return "\n".join(parts)


def main() -> int:
    parser = argparse.ArgumentParser(description="Fit the polynomials of the math headers.")
    parser.add_argument("--check", action="store_true", help="compare, and write nothing")
    check = parser.parse_args().check
    source = header_source()
    if not check:
        HEADER.write_text(source)
    elif HEADER.read_text() != source:
        print(f"{HEADER} is not what this script writes", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
