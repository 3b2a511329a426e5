"""Sobol points, and the Brownian bridge that suits them."""

from collections.abc import Sequence
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arguments import (
    Array,
    Options,
    Size,
    axis_of,
    covariance,
    host_rows_output,
    numbers,
    read_method,
    reals,
    result,
    rows_output,
    thread_count,
    uncopied_numbers,
    whole,
)
from ._counts import Counts
from ._native import Bridge, Points, most_dimensions
from ._reals import Reals
from ._sampler import KINDS
from ._seeds import NUMPYS, drawn_seed, read_seed
from ._stand_ins import Real, constant, has_stand_ins, stand_ins
from .density import Tabled, table_from
from .variate import Variate, described, offsets_of


class Sobol(Reals, Counts):
    """Points that cover a cube more evenly than random ones, above all in runs of a power of two.

    The methods are Generator's, but `size` counts points, and the result has a last axis with a
    value for each dimension. Every value is made by inversion.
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

    def sample(
        self, variates: Sequence[Variate], size: Size = None, **options: Unpack[Options]
    ) -> Any:
        """Points of float64 with a distribution for each coordinate, from lanerng.variates."""
        named = described(variates)
        out = host_rows_output("sample", size, options, "f", self.dimensions)
        if out.dtype != np.float64:
            raise ValueError(f"sample gives only float64, got {out.dtype}")
        self._points.sample(named, out, thread_count(options))
        if (offsets := offsets_of(variates)).any():
            out += offsets
        return result(out, size, options)

    def multivariate_normal(
        self, mean: ArrayLike, cov: ArrayLike, size: Size = None, **options: Unpack[Options]
    ) -> Any:
        """It must have the points' dimensions."""
        return self._sample_table("multivariate-normal", covariance(mean, cov), size, options)

    def _sample(self, name: str, values: tuple[Any, ...], size: Size, options: Options) -> Any:
        if not all(type(value) is float for value in values):
            arrays = [numbers(f"the parameters of {name}", value) for value in values]
            if any(array.ndim != 0 for array in arrays):
                raise ValueError(
                    "the parameters of Sobol points must be single numbers; for a distribution "
                    "in each dimension, use sample()"
                )
            values = tuple(array.item() for array in arrays)
        options = read_method(options)[1] if options else options
        out = rows_output(size, options, KINDS[name], self.dimensions)
        self._points.fill(name, values, out, thread_count(options))
        return result(out, size, options)

    def _sample_table(self, name: str, arrays: Tabled, size: Size, options: Options) -> Any:
        options = read_method(options)[1] if options else options
        out = rows_output(size, options, KINDS[name], self.dimensions)
        self._points.fill_from(table_from(name, arrays), out, thread_count(options))
        return result(out, size, options)


class BrownianBridge:
    """Turns standard normals into paths of Brownian motion, from 0 at time 0.

    The first normal sets a path's end, the second its middle, and so on by halves.
    """

    def __init__(self, times: ArrayLike, factors: int = 1) -> None:
        """With F independent factors, coordinate j F + f is normal j of factor f."""
        self._times = reals("times", times).copy()
        self._factors = whole("factors", factors)
        self._bridge = Bridge.of(self._times, self._factors)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._times, self._factors)

    def transform(self, normals: ArrayLike, axis: int = -1, dtype: DTypeLike = np.float64) -> Array:
        """`axis` has a normal for each time and factor. In an integrand, x is (d, n), so it is 0.

        With several factors, it becomes two axes: the times, and then the factors.
        """
        if np.dtype(dtype) not in (np.float64, np.float32):
            raise ValueError(f"dtype must be float64 or float32, got {dtype!r}")
        is_recorded = has_stand_ins(normals)
        array = constant(normals) if is_recorded else uncopied_numbers("normals", normals)
        place = axis_of(axis, array.ndim)
        rows = np.ascontiguousarray(np.moveaxis(array, place, -1), object if is_recorded else dtype)
        shape = len(self._times), self._factors
        if rows.shape[-1] != shape[0] * shape[1]:
            raise ValueError(
                f"axis {axis} must have {shape[0] * shape[1]} normals, got {rows.shape[-1]}"
            )
        paths = np.empty_like(rows)
        if is_recorded:
            paths.flat[:] = [
                Real(node) for node in self._bridge.record([x._node for x in rows.flat])
            ]
            paths = stand_ins(paths)
        else:
            self._bridge.transform(rows.ravel(), paths.ravel())
        if self._factors == 1:
            return np.moveaxis(paths, -1, place)
        return np.moveaxis(paths.reshape(rows.shape[:-1] + shape), (-2, -1), (place, place + 1))
