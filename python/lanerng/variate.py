"""The coordinates of an expectation, or of Sobol points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    ArgumentError,
    Array,
    MethodOptions,
    Options,
    Size,
    covariance,
    numbers,
    read_method,
)
from ._counts import Counts
from ._native import Table
from ._reals import Reals
from .density import Tabled, table_from


@dataclass(frozen=True)
class Variate:
    """A distribution of the C++ library, plus an offset. `lanerng.variates` makes them."""

    name: str
    parameters: tuple[Any, ...] = ()
    arrays: Tabled = ()
    offset: int = 0
    dimensions: int = 1

    def __setstate__(self, fields: dict[str, Any]) -> None:
        """An empirical table that was stored with no interpolation is linear."""
        if fields["name"] == "empirical" and len(fields["arrays"]) == 2:
            fields = {**fields, "arrays": (*fields["arrays"], np.zeros(1))}
        vars(self).update(fields)

    def __add__(self, offset: int) -> "Variate":
        return replace(self, offset=self.offset + offset)


class Variates(Reals, Counts):
    """Generator's methods, but each describes its distribution and draws nothing."""

    __slots__ = ()

    # A checkpoint knows its variates by the values before these offsets.

    def pareto(self, a: Any, size: Size = None, **options: Any) -> Any:
        return self._sample("pareto", (a, 1.0), size, {}) + -1

    def geometric(self, p: Any, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("geometric", (p,), size, options) + 1

    def multivariate_normal(self, mean: ArrayLike, cov: ArrayLike) -> Variate:
        """It stands for as many coordinates as it has."""
        arrays = [array.copy() for array in covariance(mean, cov)]
        return Variate("multivariate-normal", arrays=arrays, dimensions=len(arrays[0]))

    def _sample(self, name: str, values: tuple[Any, ...], size: Size, options: Options) -> Any:
        arrays = [numbers(f"the parameters of {name}", value) for value in values]
        if size is not None or read_method(options)[1] or any(array.ndim != 0 for array in arrays):
            raise ArgumentError("a variate is one coordinate: give it single numbers, and no size")
        return Variate(name, tuple(array.item() for array in arrays))

    def _sample_table(self, name: str, arrays: Tabled, size: Size, options: Options) -> Any:
        return replace(self._sample(name, (), size, options), arrays=arrays)


variates = Variates()


def described(given: Sequence[Variate]) -> list[Table | tuple[str, tuple[Any, ...]]]:
    """As the compiled module takes them. A variate that is repeated has only one table."""
    if not isinstance(given, Sequence) or not all(isinstance(v, Variate) for v in given):
        raise ArgumentError("variates must be a list, such as [lanerng.variates.normal(0, 1)] * 3")
    distinct = {id(v): v for v in given}
    tables = {key: table_from(v.name, v.arrays) for key, v in distinct.items() if v.arrays}
    return [tables.get(id(v), (v.name, v.parameters)) for v in given]


def offsets_of(given: Sequence[Variate]) -> Array:
    """One for each coordinate."""
    return np.array([v.offset for v in given for _ in range(v.dimensions)], float)
