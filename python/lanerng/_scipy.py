"""A table for one of SciPy's distributions, whose cdf shows whether the table is right."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ._arguments import ArgumentError, Array, reals
from ._native import Table, density_calls
from ._pdfs import table_of

_CHECKED = np.linspace(0.02, 0.98, 13)


def table_from_scipy(frozen: Any) -> Table:
    _require_continuous(frozen)
    standard, shift, scale = _standard_form(frozen)
    low, high = standard.support()
    if np.ndim(low) != 0 or np.isnan(low) or not 0 < scale < np.inf:
        raise ValueError("the distribution's parameters must be valid, and single numbers")
    best, least_miss, cause = None, 1e-6, ""
    with np.errstate(all="ignore"):
        for *limits, breaks, calls, noise in _ways(standard, low, high):
            if best is not None and noise > 1:
                break  # The rest is the error of SciPy's cdf.
            try:
                table = table_of(
                    standard.pdf, limits[0], limits[1], breaks, calls, noise, shift, scale
                )
            except ValueError as error:
                cause = cause or str(error).removeprefix("density: ").split(". ")[0]
                continue
            miss, place = _miss(table, frozen)
            if miss <= 1e-9:
                return table
            cause = f"its integral differs from the cdf by {miss:.2g} at x = {place}"
            if miss < least_miss:
                best, least_miss = table, miss / 2
    if best is None:
        raise ValueError(
            f"this distribution's pdf cannot be made into a table: {cause}. Its own quantile "
            "function can turn rng.random() into values"
        )
    return best


def _ways(
    standard: Any, low: float, high: float
) -> Iterator[tuple[float, float, Array, int, float]]:
    """The limits, breaks, calls and noise to try. Each way costs more than the one before."""
    inverse = standard.ppf if hasattr(standard, "ppf") else standard.icdf
    places = inverse(np.array([0.01, 0.2, 0.5, 0.8, 0.99]))
    width = places[-1] - places[0]
    breaks = places[np.minimum(places - low, high - places) > 1e-3 * width]
    # A user's own class may have only a pdf, whose peaks SciPy's cdf would miss too.
    is_scipys = type(getattr(standard, "dist", standard)).__module__.startswith("scipy.")
    yield low, high, breaks, 0 if is_scipys else density_calls, 1.0
    # Some formulas go wrong far out, and the von Mises repeats for ever.
    low = low if np.isfinite(low) else _end_of_mass(standard.cdf, places[2], -width)
    above = standard.sf if hasattr(standard, "sf") else standard.ccdf
    high = high if np.isfinite(high) else _end_of_mass(above, places[2], width)
    yield low, high, breaks, density_calls, 1.0
    yield low, high, breaks, density_calls, 100.0  # At large parameters, many lose some digits.


def _end_of_mass(beyond: Any, start: float, step: float) -> float:
    """The place, in the direction of `step`, beyond which no draw can reach."""
    inside = start
    while beyond(outside := inside + step) > 2**-60 and np.isfinite(outside):
        inside, step = outside, 2 * step
    for _ in range(60 if np.isfinite(outside) else 0):
        middle = inside / 2 + outside / 2
        inside, outside = (middle, outside) if beyond(middle) > 2**-60 else (inside, middle)
    return float(outside)


def _miss(table: Table, frozen: Any) -> tuple[float, float]:
    """The most by which the table differs from the cdf, and where."""
    x = np.empty_like(_CHECKED)
    table.quantile(_CHECKED, x)
    step = 4 * np.spacing(abs(x))
    miss = np.maximum(frozen.cdf(x - step) - _CHECKED, _CHECKED - frozen.cdf(x + step))
    return float(miss.max()), float(x[miss.argmax()])


def _require_continuous(frozen: Any) -> None:
    has_pmf = hasattr(getattr(frozen, "dist", frozen), "pmf")
    if has_pmf and (not hasattr(frozen, "pdf") or np.any(frozen.pmf(frozen.median()) > 0)):
        raise ArgumentError("that distribution is discrete; use Generator.choice with its pmf")
    if not all(hasattr(frozen, name) for name in ("pdf", "cdf", "support")):
        raise ArgumentError(f"this needs a distribution of scipy.stats, got {frozen!r}")


def _standard_form(frozen: Any) -> tuple[Any, float, float]:
    """Without its loc and scale, whose rounding would blur a pole at a limit."""
    if not hasattr(frozen, "dist"):
        return frozen, 0.0, 1.0
    count = frozen.dist.numargs
    given = {**dict(zip(("loc", "scale"), frozen.args[count:], strict=False)), **frozen.kwds}
    shift, scale = given.pop("loc", 0), given.pop("scale", 1)
    standard = frozen.dist(*frozen.args[:count], **given)
    return standard, reals("loc", shift, 0)[0], reals("scale", scale, 0)[0]
