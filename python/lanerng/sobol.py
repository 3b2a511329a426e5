"""Sobol points, and the Brownian bridge that suits them."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    Array,
    Options,
    Size,
    axis_of,
    numbers,
    reals,
    result,
    rows_output,
    thread_count,
    whole,
)
from ._counts import Counts
from ._native import Bridge, Points, Table, most_dimensions
from ._reals import Reals
from ._seeds import NUMPYS, drawn_seed, read_seed


class Sobol(Reals, Counts):
    """Points that cover a cube more evenly than random ones, above all in runs of a power of two.

    The methods are Generator's, but `size` counts points, and the result has a last axis with a
    value for each dimension. A distribution that is not a rising function of one draw is refused.
    """

    __slots__ = ("_points",)

    def __init__(self, dimensions: int, seed: Any = None, scramble: bool = True) -> None:
        """`seed` is from 0 to 2**64 - 1, as in C++. None takes one from the system.

        It may also be a SeedSequence, or a Generator to draw the seed from, as in SciPy.
        """
        count = whole("dimensions", dimensions, 1, most_dimensions)
        if isinstance(seed, NUMPYS):
            seed = drawn_seed(seed, 8)
        number, seeds = read_seed(seed)
        if number is None:
            number = int(seeds.generate_state(1, np.uint64)[0])
        self._points = Points.start(count, number if scramble else None)

    @classmethod
    def load(cls, text: str) -> Self:
        """From save(), from C++, or from the command's --save-state."""
        made = cls.__new__(cls)
        made._points = Points.load(text)
        return made

    def save(self) -> str:
        return self._points.save()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).load, (self.save(),)

    def __repr__(self) -> str:
        return f"<lanerng.Sobol in {self.dimensions} dimensions, at point {self.position}>"

    @property
    def dimensions(self) -> int:
        return self._points.dimensions()

    @property
    def position(self) -> int:
        """The index of the next point."""
        return self._points.position()

    def remaining(self) -> int:
        return self._points.remaining()

    def discard(self, points: int) -> None:
        self._points.discard(whole("points", points))

    def _sample(
        self, name: str, kinds: str, values: tuple[Any, ...], size: Size, options: Options
    ) -> Any:
        if not all(type(value) is float for value in values):
            arrays = [numbers(f"the parameters of {name}", value) for value in values]
            if any(array.ndim != 0 for array in arrays):
                raise ValueError(
                    "the parameters of Sobol points must be single numbers; move and scale the "
                    "columns of the result"
                )
            values = tuple(array.item() for array in arrays)
        out = rows_output(size, options, kinds, self.dimensions)
        self._points.fill(name, values, out, thread_count(options))
        return result(out, size, options)

    def _sample_table(
        self, name: str, kinds: str, arrays: Sequence[Array], size: Size, options: Options
    ) -> Any:
        out = rows_output(size, options, kinds, self.dimensions)
        self._points.fill_from(Table.of(name, arrays), out, thread_count(options))
        return result(out, size, options)


class BrownianBridge:
    """Turns standard normals into paths of Brownian motion, from 0 at time 0.

    The first normal sets a path's end, the second its middle, and so on by halves.
    """

    def __init__(self, times: ArrayLike) -> None:
        self._times = reals("times", times).copy()
        self._bridge = Bridge.of(self._times)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._times,)

    def transform(self, normals: ArrayLike, axis: int = -1) -> Array:
        """`axis` has one normal for each time. In an integrand, whose x is (d, n), it is 0."""
        array = numbers("normals", normals)
        rows = np.ascontiguousarray(np.moveaxis(array, axis_of(axis, array.ndim), -1), float)
        if rows.shape[-1] != len(self._times):
            raise ValueError(
                f"axis {axis} must have {len(self._times)} normals, got {rows.shape[-1]}"
            )
        paths = np.empty_like(rows)
        self._bridge.transform(rows.ravel(), paths)
        return np.moveaxis(paths, -1, axis)
