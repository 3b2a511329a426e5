"""What the sampling methods are written on."""

from collections.abc import Sequence
from typing import Any

from ._arguments import Array, Options, Size
from .density import Density


class Sampler:
    """A source of values. `kinds` is "f" for reals, and "iu" for integers."""

    __slots__ = ()

    def _quickly(
        self, name: str, values: tuple[Any, ...], size: Size, out: Any, dtype: Any, /
    ) -> Any:
        """What _sample gives on one thread, or None if that takes its general checks.

        The most common methods try this first, since each Python call slows a short fill.
        """
        return None

    def _sample(
        self, name: str, kinds: str, values: tuple[Any, ...], size: Size, options: Options
    ) -> Any:
        """`values` are the C++ distribution's parameters, in order. like_numpy.cpp adapts a few."""
        raise NotImplementedError

    def _sample_table(
        self, name: str, kinds: str, arrays: Sequence[Array] | Density, size: Size, options: Options
    ) -> Any:
        """For a distribution that is made from arrays."""
        raise NotImplementedError
