"""The coordinates of an expectation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

from ._arguments import ArgumentError, Array, Options, Size, numbers
from ._counts import Counts
from ._reals import Reals


@dataclass(frozen=True)
class Variate:
    """A distribution of the C++ library, plus an offset. `lanerng.variates` makes them."""

    name: str
    parameters: tuple[Any, ...] = ()
    arrays: Sequence[Array] = ()
    offset: int = 0

    def __add__(self, offset: int) -> "Variate":
        return replace(self, offset=self.offset + offset)


class Variates(Reals, Counts):
    """Generator's methods, but each describes its distribution and draws nothing."""

    __slots__ = ()

    def pareto(self, a: Any, size: Size = None, **options: Any) -> Any:
        return self._sample("pareto", "f", (a, 1.0), size, {}) + -1

    def geometric(self, p: Any, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("geometric", "iu", (p,), size, options) + 1

    def _sample(
        self, name: str, kinds: str, values: tuple[Any, ...], size: Size, options: Options
    ) -> Any:
        arrays = [numbers(f"the parameters of {name}", value) for value in values]
        if size is not None or options or any(array.ndim != 0 for array in arrays):
            raise ArgumentError("a variate is one coordinate: give it single numbers, and no size")
        return Variate(name, tuple(array.item() for array in arrays))

    def _sample_table(
        self, name: str, kinds: str, arrays: Sequence[Array], size: Size, options: Options
    ) -> Any:
        return replace(self._sample(name, kinds, (), size, options), arrays=arrays)


variates = Variates()
