"""Any density, as a table of its quantiles."""

from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import ArgumentError, Array, numbers, reals
from ._native import Table


class Density:
    """Draw from it with rng.density(d, size). Each value is a rising function of one draw."""

    __slots__ = ("_table",)

    def __init__(
        self,
        pdf: Callable[[Array], ArrayLike],
        low: float = -np.inf,
        high: float = np.inf,
        breaks: ArrayLike = (),
    ) -> None:
        """`pdf` takes an array, and need not integrate to 1. Either limit may be infinite.

        A peak that is narrow and far from 0 may be missed, unless its place is among the `breaks`.
        """
        self._table = _table_of(pdf, low, high, breaks)

    @classmethod
    def _of(cls, table: Table) -> Self:
        made = cls.__new__(cls)
        made._table = table
        return made

    @classmethod
    def from_points(cls, x: ArrayLike, y: ArrayLike) -> Self:
        """Straight lines between the points, whose x must not fall. Two equal x make a jump."""
        if np.ma.is_masked(x) or np.ma.is_masked(y):
            raise ValueError("some points are masked: give only the others")
        return cls._of(Table.of("density", [reals("x", x), reals("y", y)]))

    @classmethod
    def from_scipy(cls, frozen: Any) -> Self:
        """From a continuous distribution of SciPy's, such as scipy.stats.gamma(2.5, scale=3)."""
        if hasattr(getattr(frozen, "dist", frozen), "pmf") and not hasattr(frozen, "pdf"):
            raise ArgumentError("that distribution is discrete; use Generator.choice with its pmf")
        if not all(hasattr(frozen, name) for name in ("pdf", "cdf", "support")):
            raise ArgumentError(f"this needs a distribution of scipy.stats, got {frozen!r}")
        standard, shift, scale = _standard_form(frozen)
        low, high = standard.support()
        if np.ndim(low) != 0 or np.isnan(low) or not 0 < scale < np.inf:
            raise ValueError("the distribution's parameters must be valid, and single numbers")
        inverse = standard.ppf if hasattr(standard, "ppf") else standard.icdf
        places = inverse(np.array([0.01, 0.2, 0.5, 0.8, 0.99]))
        apart = np.minimum(places - low, high - places) > 1e-3 * (places[-1] - places[0])
        made = cls._of(_table_of(standard.pdf, low, high, places[apart], shift, scale))
        _compare_with_cdf(made, frozen)
        return made

    @classmethod
    def load(cls, text: str) -> Self:
        """From save(), in any language."""
        return cls._of(Table.load(text))

    def save(self) -> str:
        """One line of text, which gives the same bits on any machine."""
        return self._table.save()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).load, (self.save(),)

    def __repr__(self) -> str:
        return f"<lanerng.Density with median {self.quantile(0.5):.6g}>"

    @property
    def error(self) -> float:
        """The largest |F(x) - u| that the set-up measured."""
        return self._table.error()

    def quantile(self, u: ArrayLike) -> Any:
        """The values that these draws, from 0 to 1, give."""
        given = numbers("u", u)
        x = np.empty(given.shape)
        self._table.quantile(np.ascontiguousarray(given, float).ravel(), x)
        return x if x.ndim != 0 else x.item()


def table_from(name: str, arrays: "Sequence[Array] | Density") -> Table:
    return arrays._table if isinstance(arrays, Density) else Table.of(name, arrays)


def _table_of(
    pdf: Callable[[Array], ArrayLike],
    low: float,
    high: float,
    breaks: ArrayLike,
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

    if not callable(pdf):
        raise ArgumentError("pdf must be a function; see Density.from_points and from_scipy")
    limits = reals("low", low, 0)[0], reals("high", high, 0)[0]
    with np.errstate(all="ignore"):
        return Table.from_function(
            on_array, *limits, reals("breaks", np.atleast_1d(breaks)), shift, scale
        )


def _standard_form(frozen: Any) -> tuple[Any, float, float]:
    """Without its loc and scale, whose rounding would blur a pole at a limit."""
    if not hasattr(frozen, "dist"):
        return frozen, 0.0, 1.0
    count = frozen.dist.numargs
    given = {**dict(zip(("loc", "scale"), frozen.args[count:], strict=False)), **frozen.kwds}
    shift, scale = given.pop("loc", 0), given.pop("scale", 1)
    standard = frozen.dist(*frozen.args[:count], **given)
    return standard, reals("loc", shift, 0)[0], reals("scale", scale, 0)[0]


def _compare_with_cdf(density: Density, frozen: Any) -> None:
    """Its cdf shows any mass that the set-up has missed."""
    u = np.linspace(0.02, 0.98, 13)
    x = density.quantile(u)
    step = 4 * np.spacing(abs(x))
    miss = np.maximum(frozen.cdf(x - step) - u, u - frozen.cdf(x + step))
    if np.any(miss > 1e-6):
        raise ValueError(
            f"the distribution's cdf differs from the integral of its pdf by {miss.max():.2g} at "
            f"x = {x[miss.argmax()]}; if the pdf has a narrow peak, give Density a break there"
        )
