"""Calls a user's pdf for the set-up of a Density, and checks what it gives."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import ArgumentError, Array, numbers, reals
from ._company import ADVICE, depends_on_company
from ._native import Table


def table_of(
    pdf: Callable[[Array], ArrayLike],
    low: float,
    high: float,
    breaks: ArrayLike,
    calls: int,
    noise: float = 1.0,
    shift: float = 0.0,
    scale: float = 1.0,
) -> Table:
    def call(x: Array) -> Array:
        try:
            given = pdf(x)
        except Exception as error:
            error.add_note(
                "The density was called with an array of x, from all over its range. "
                "np.vectorize adapts a function of one number."
            )
            raise
        return numbers("the values of pdf", np.ma.filled(given, np.nan))

    def on_array(x: Array) -> Array:
        places = x[:: max(len(x) // 16, 1)].copy()
        y = call(x)
        # One number for many places is a constant only if each of them gives it too.
        if y.ndim == 0 and all(call(one) == y for one in places[:, None]):
            y = np.full(len(x), y)
        if y.shape != x.shape:
            raise ValueError(f"pdf must give a value for each of {len(x)} places, got {y.shape}")
        return np.ascontiguousarray(y, float)

    checks_left = 3

    def checked(x: Array) -> Array:
        nonlocal checks_left
        y = on_array(x.copy() if checks_left else x)
        if checks_left and np.any(y > 0):
            checks_left -= 1
            if depends_on_company(on_array, x, y):
                raise ValueError(
                    "the value of pdf at one x depends on the other x that it is given, as it does "
                    f"if it divides by their largest value. {ADVICE}; the pdf may have any scale"
                )
        return y

    if not callable(pdf):
        raise ArgumentError("pdf must be a function; see Density.from_points and from_scipy")
    limits = reals("low", low, 0)[0], reals("high", high, 0)[0]
    places = reals("breaks", np.atleast_1d(breaks))
    if record := getattr(pdf, "_of_numbers", None):  # A Formula, whose module imports this one.
        return Table.from_formula(record(1).tape, *limits, places, calls)
    with np.errstate(all="ignore"):
        return Table.from_function(checked, *limits, places, calls, noise, shift, scale)
