"""Shuffles, and choices with and without replacement."""

import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import ArgumentError, Array, Size, axis_of, reals, result, shape_of, whole
from ._integers import Integers

MOST_ALIAS_WEIGHTS = 2**22


class Orders(Integers):
    __slots__ = ()

    def shuffle(self, x: Any, axis: int = 0) -> None:
        """Puts an array's slices along an axis, or a list's items, in random order, in place."""
        if isinstance(x, np.ndarray):
            if x.ndim == 0:
                raise ArgumentError("x must have at least one axis")
            axis = axis_of(axis, x.ndim)
            if not x.flags.writeable:
                raise ValueError("the array is read-only")
            if x.ndim == 1 and _holds_plain_words(x):
                self._shuffle_rows(x[None])
            else:
                x[...] = x.take(self.permutation(x.shape[axis]), axis)
            return
        if axis != 0:
            raise NotImplementedError("axis must be 0 unless x is an array")
        if not (hasattr(x, "__len__") and hasattr(x, "__setitem__")):
            raise ArgumentError(f"x must be an array or a mutable sequence, got {type(x).__name__}")
        if not isinstance(x, Sequence):
            warnings.warn(
                f"x is a {type(x).__name__} and not a Sequence, so a shuffle may not be right: its "
                "items must be copies, and not views",
                UserWarning,
                stacklevel=2,
            )
        items = [x[i] for i in range(len(x))]
        for place, source in enumerate(self.permutation(len(items)).tolist()):
            x[place] = items[source]

    def permutation(self, x: Any, axis: int = 0) -> Array:
        """A shuffled copy of an array, or of range(x)."""
        if isinstance(x, int | np.integer):
            order = np.arange(whole("x", max(x, 0), high=2**63 - 1))
            self._shuffle_rows(order[None])
            return order
        array = np.asarray(x)
        axis = axis_of(axis, array.ndim)
        if array.ndim > 1:
            return array.take(self.permutation(array.shape[axis]), axis)
        copy = array.copy()
        self.shuffle(copy)
        return copy

    def permuted(self, x: ArrayLike, *, axis: int | None = None, out: Array | None = None) -> Array:
        """Shuffles each run along an axis on its own; with no axis, all the items as one run."""
        array = np.asarray(x)
        if out is not None:
            if not isinstance(out, np.ndarray) or not np.can_cast(array.dtype, out.dtype):
                raise ArgumentError(f"out must be a NumPy array that can hold {array.dtype}")
            if out.shape != array.shape:
                raise ValueError(f"out must have the same shape as x, {array.shape}")
            if not out.flags.writeable:
                raise ValueError("out is read-only")
        moved = (
            array.reshape(-1) if axis is None else np.moveaxis(array, axis_of(axis, array.ndim), -1)
        )
        rows = moved.copy().reshape(math.prod(moved.shape[:-1]), moved.shape[-1])
        if _holds_plain_words(rows):
            self._shuffle_rows(rows)
        else:
            order = np.tile(np.arange(rows.shape[1]), (len(rows), 1))
            self._shuffle_rows(order)
            rows = np.take_along_axis(rows, order, 1)
        mixed = (
            rows.reshape(array.shape)
            if axis is None
            else np.moveaxis(rows.reshape(moved.shape), -1, axis)
        )
        out = np.empty_like(array) if out is None else out
        out[...] = mixed
        return out

    def _shuffle_rows(self, rows: Array) -> None:
        self._state.shuffle(rows.view(f"u{rows.itemsize}"))

    def choice(
        self,
        a: ArrayLike,
        size: Size = None,
        replace: bool = True,
        p: ArrayLike | None = None,
        axis: int = 0,
        shuffle: bool = True,
        *,
        threads: int = 1,
    ) -> Any:
        """Items of `a`, or of range(a). `p` need not sum to 1; the order is always random."""
        items, shape = np.asarray(a), shape_of(size)
        least = 0 if 0 in shape else 1
        if items.ndim == 0:
            count = whole("a", a, least or -(2**63), 2**63 - 1)
        else:
            count = whole("the length of a", items.shape[axis_of(axis, items.ndim)], least)
        weights = None if p is None else reals("p", p)
        if weights is not None and len(weights) != count:
            raise ValueError(f"p must have {count} weights, got {len(weights)}")
        if count <= 0:
            places = np.empty(shape, np.int64)
        elif not replace:
            places = np.empty(shape, np.int64)
            self._state.sample(count, weights, places)
        elif weights is None:
            places = self.integers(count, size=shape, threads=threads)
        elif count <= MOST_ALIAS_WEIGHTS:
            places = self._sample_table("discrete", "iu", [weights], shape, {"threads": threads})
        else:
            places = self._search(weights, shape)
        if items.ndim == 0:
            return result(places, size, {})
        chosen = items.take(places, axis)
        if size is not None and items.ndim == 1 and places.ndim == 0:
            chosen = np.empty((), items.dtype)
            chosen[()] = items[places[()]]
        return chosen

    def _search(self, weights: Array, shape: tuple[int, ...]) -> Array:
        """For so many weights that one draw could not tell their chances apart."""
        if not (np.all(weights >= 0) and 0 < weights.max() < np.inf):
            raise ValueError("p must be finite and not negative, and some must be above 0")
        totals = np.cumsum(weights / weights.max())
        u = self.integers(2**53, size=shape) * 2.0**-53
        return np.asarray(totals.searchsorted(u * totals[-1], side="right"))


def _holds_plain_words(x: Array) -> bool:
    return (
        type(x) is np.ndarray and x.itemsize in (4, 8) and x.flags.carray and not x.dtype.hasobject
    )
