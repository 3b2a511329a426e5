"""Any density, as a table of its quantiles."""

from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, numbers, reals, whole
from ._native import Table, density_calls
from ._pdfs import table_of
from ._scipy import table_from_scipy
from .discrete import Discrete


class Density:
    """Draw from it with rng.density(d, size). Each value is a rising function of one draw."""

    __slots__ = ("_table",)

    def __init__(
        self,
        pdf: Callable[[Array], ArrayLike],
        low: float = -np.inf,
        high: float = np.inf,
        breaks: ArrayLike = (),
        *,
        calls: int = density_calls,
    ) -> None:
        """`pdf` is a formula, or takes an array. It need not integrate to 1. A limit may be inf.

        The table is checked at about `calls` places. That finds any peak or gap whose width is 1e-4
        of its distance from 0. For a narrower one, give its place among the `breaks`.
        """
        self._table = table_of(pdf, low, high, breaks, whole("calls", calls))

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
        return cls._of(table_from_scipy(frozen))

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
        """The largest |F(x) - u| that the set-up and its check measured."""
        return self._table.error()

    def quantile(self, u: ArrayLike) -> Any:
        """The values that these draws, from 0 to 1, give."""
        given = numbers("u", u)
        x = np.empty(given.shape)
        self._table.quantile(np.ascontiguousarray(given, float).ravel(), x)
        return x if x.ndim != 0 else x.item()


Tabled = Sequence[Array] | Density | Discrete
"""A distribution's arrays, or a table that is already made from them."""


def table_from(name: str, arrays: Tabled) -> Table:
    return arrays._table if isinstance(arrays, Density | Discrete) else Table.of(name, arrays)
