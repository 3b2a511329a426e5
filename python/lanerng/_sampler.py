"""What the sampling methods are written on."""

from typing import Any

from ._arguments import Options, Size
from ._native import gives_reals
from .density import Tabled

# The kinds of dtype that can hold each distribution's values.
KINDS = {name: "f" if is_real else "iu" for name, is_real in gives_reals.items()}


class Sampler:
    """A source of values."""

    __slots__ = ()

    def _quickly(
        self, name: str, values: tuple[Any, ...], size: Size, out: Any, dtype: Any, /
    ) -> Any:
        """What _sample gives on one thread, or None if that takes its general checks.

        The most common methods try this first, since each Python call slows a short fill.
        """
        return None

    def _placed(self, options: Options) -> Options:
        """The options, with the device that this source is on, if any."""
        return options

    def _sample(self, name: str, values: tuple[Any, ...], size: Size, options: Options) -> Any:
        """`values` are the C++ distribution's parameters, in order."""
        raise NotImplementedError

    def _sample_table(self, name: str, arrays: Tabled, size: Size, options: Options) -> Any:
        """For a distribution that is made from arrays."""
        raise NotImplementedError
