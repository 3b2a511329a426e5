"""Shuffles, and choices with and without replacement."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import ArgumentError, Array, Size, axis_of, given, result, shape_of, whole
from ._device_arrays import gpu_named
from ._integers import Integers
from ._native import most_table_rows
from ._piece import Piece
from .discrete import Discrete, weights_of

# Other subclasses may keep something beside each item, as a masked array does.
_BARE_ARRAYS = np.ndarray, np.memmap, np.recarray, np.matrix


class Orders(Integers, Piece):
    __slots__ = ()

    def shuffle(self, x: Any, axis: int = 0) -> None:
        """Puts an array's slices along an axis, or a list's items, in random order, in place."""
        if type(x) is list and axis == 0:
            self._state.shuffle_list(x)
            return
        if type(x) is np.ndarray and x.ndim != 0 and axis == 0 and x.flags.writeable:
            self._state.shuffle(x, 0, 1, x.dtype.hasobject)
            return
        if isinstance(x, np.ndarray):
            if x.ndim == 0:
                raise ArgumentError("x must have at least one axis")
            axis = axis_of(axis, x.ndim)
            if not x.flags.writeable:
                raise ValueError("the array is read-only")
            if type(x) in _BARE_ARRAYS:
                self._state.shuffle(x.swapaxes(0, axis) if axis else x, 0, 1, x.dtype.hasobject)
            else:
                self._with_order(
                    x.shape[axis], lambda order: x.__setitem__(..., x.take(order, axis))
                )
            return
        if axis != 0:
            raise NotImplementedError("axis must be 0 unless x is an array")
        if not (hasattr(x, "__len__") and hasattr(x, "__setitem__")):
            raise ArgumentError(f"x must be an array or a mutable sequence, got {type(x).__name__}")
        if hasattr(x, "columns"):
            raise ArgumentError(
                f"the items of a {type(x).__name__} are its columns; for its rows, take "
                "x.iloc[rng.permutation(len(x))]"
            )
        # An item that is made anew for each look may be a view, which a write would change.
        items = [item if (item := x[i]) is x[i] else deepcopy(item) for i in range(len(x))]

        def put(order: Array) -> None:
            for place, source in enumerate(order.tolist()):
                x[place] = items[source]

        self._with_order(len(items), put)

    def _with_order(self, length: int, use: Callable[[Array], Any]) -> Any:
        return self._state.with_order(np.arange(length), use)

    def permutation(self, x: Any, axis: int = 0) -> Array:
        """A shuffled copy of an array, or of range(x)."""
        if isinstance(x, int | np.integer):
            copy = np.arange(whole("x", max(x, 0), high=2**63 - 1))
        else:
            array = np.asarray(x)
            axis = axis_of(axis, array.ndim)
            if array.ndim > 1:
                taken: Array = self._with_order(array.shape[axis], lambda at: array.take(at, axis))
                return taken
            copy = array.copy()
        self._state.shuffle(copy, 0, 1, copy.dtype.hasobject)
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
        along = None if axis is None else axis_of(axis, array.ndim)
        out = np.empty_like(array) if out is None else out
        if out is not array:
            out[...] = array
        items, has_objects = np.asarray(out), out.dtype.hasobject
        if along is None:
            self._state.shuffle(items, 0, items.ndim, has_objects)
        else:
            others = [k for k in range(items.ndim) if k != along]
            self._state.shuffle(items.transpose(*others, along), len(others), 1, has_objects)
        return out

    def choice(
        self,
        a: ArrayLike,
        size: Size = None,
        replace: bool = True,
        p: ArrayLike | Discrete | None = None,
        axis: int = 0,
        shuffle: bool = True,
        *,
        out: Any = None,
        device: Any = None,
        threads: int = 1,
    ) -> Any:
        """Items of `a`, or of range(a). `p` need not sum to 1; the order is always random.

        `p` may be a lanerng.Discrete, so that its table is not made again for each call.
        `out` and `device` are for a choice from range(a) with replacement.
        """
        items, shape = np.asarray(a), shape_of(size)
        least = 0 if 0 in shape else 1
        if items.ndim == 0:
            count = whole("a", a, least or -(2**63), 2**63 - 1)
        else:
            count = whole("the length of a", items.shape[axis_of(axis, items.ndim)], least)
        weights = weights_of(p)
        table = p if isinstance(p, Discrete) else [] if weights is None else [weights]
        if weights is not None and len(weights) != count:
            raise ValueError(f"p must have {count} weights, got {len(weights)}")
        if out is not None or gpu_named(device) is not None:
            if items.ndim != 0 or not replace:
                raise ValueError("with out or device, a must be a number, and replace must be True")
            if weights is None:
                return self.integers(count, size=size, out=out, device=device, threads=threads)
            options = given(None, out, device, threads)
            return self._sample_table("discrete", table, size, options)
        if count <= 0:
            places = np.empty(shape, np.int64)
        elif not replace:
            places = np.empty(shape, np.int64)
            self._state.sample(count, weights, places)
        elif weights is None:
            places = self.integers(count, size=shape, threads=threads)
        elif count <= most_table_rows:
            places = self._sample_table("discrete", table, shape, {"threads": threads})
        else:
            places = np.empty(shape, np.int64)
            self._state.search(weights, places)
        if items.ndim == 0:
            return result(places, size, {})
        chosen = items.take(places, axis)
        if size is not None and items.ndim == 1 and places.ndim == 0:
            chosen = np.empty((), items.dtype)
            chosen[()] = items[places[()]]
        return chosen
