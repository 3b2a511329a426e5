"""A random order that needs no array."""

import operator
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ._arguments import (
    ArgumentError,
    Array,
    Options,
    given,
    inputs,
    output,
    result,
    thread_count,
    whole,
)
from ._device_arrays import OnDevice, beside
from ._native import Bijection, permute_on_gpu
from ._tensors import is_on_gpu

_INDEX_TYPES = frozenset(map(np.dtype, (np.int64, np.uint64, np.int32, np.uint32)))


class Permutation(Sequence[Any]):
    """The numbers from 0 to size - 1, in an order that the size and the seed decide.

    Index it as you would an array, with a number, a slice or an array of numbers. The size may be
    2**63, and the seed is from 0 to 2**64 - 1. It is not cryptographic.
    """

    __slots__ = ("_order", "_seed", "_size")

    def __init__(self, size: int, seed: int) -> None:
        self._size, self._seed = whole("size", size, high=2**63), whole("seed", seed)
        self._order = Bijection.of(self._size, self._seed)

    @property
    def size(self) -> int:
        return self._size

    @property
    def seed(self) -> int:
        return self._seed

    def __len__(self) -> int:
        return self._size

    def __repr__(self) -> str:
        return f"lanerng.Permutation({self._size}, {self._seed})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Permutation, (self._size, self._seed)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Permutation) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self._size, self._seed))

    def __getitem__(self, places: Any) -> Any:
        if type(places) is int and 0 <= places < self._size:
            return self._order.one(False, places)
        if isinstance(places, tuple):
            raise IndexError("a Permutation has one axis")
        return self.take(places)

    def take(
        self,
        places: Any,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: Any = None,
        threads: int = 1,
    ) -> Any:
        """self[places], with the keywords of a fill. A slice is written as np.s_[a:b]."""
        options = given(dtype, out, device, threads)
        if not isinstance(places, slice):
            return self._listed(False, places, options)
        run = range(self._size)[places]
        count = max((run.stop - run.start + run.step - (1 if run.step > 0 else -1)) // run.step, 0)
        to = output(count, options, "iu")
        first, step = (run.start, run.step if count > 1 else 1) if count else (0, 1)
        if isinstance(to, OnDevice):
            permute_on_gpu(self._order, False, None, first, step, to)
        else:
            self._order.run(first, step, to, thread_count(options))
        return result(to, count, options)

    def index(self, items: Any, *, threads: int = 1) -> Any:  # type: ignore[override]
        """The place of an item, or of each of an array of them."""
        try:
            return self._listed(True, items, {"threads": threads})
        except IndexError as error:
            raise ValueError(str(error)) from None

    def _listed(self, is_inverse: bool, indices: Any, options: Options) -> Any:
        listed = indices if is_on_gpu(indices) else _indices(indices)
        (array,), options = inputs("indices", [listed], options)
        to = output(array.shape, options, "iu")
        if isinstance(to, OnDevice):
            if array.dtype.kind not in "iu":
                raise ArgumentError(f"indices must be integers, got {array.dtype}")
            permute_on_gpu(self._order, is_inverse, beside(to, array), 0, 1, to)
            return result(to, None, options)
        assert isinstance(array, np.ndarray)
        if not is_inverse and array.dtype.kind == "i" and (least := int(array.min(initial=0))) < 0:
            if least < -self._size:
                raise IndexError(f"index {least} is out of range for {self._size} items")
            wide = array.astype(np.int64).view(np.uint64)
            array = np.add(wide, np.uint64(self._size), where=array < 0, out=wide)
        self._order.listed(is_inverse, array, to, thread_count(options))
        return result(to, None, options)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ValueError("a Permutation holds no array, so it cannot give one without a copy")
        return np.asarray(self[:], dtype)

    def __iter__(self) -> Iterator[int]:
        for first in range(0, self._size, 4096):
            yield from self[first : first + 4096].tolist()

    def __reversed__(self) -> Iterator[int]:
        for end in range(self._size, 0, -4096):
            yield from self[max(end - 4096, 0) : end][::-1].tolist()

    def __contains__(self, item: Any) -> bool:
        try:
            return 0 <= whole("an item", item) < self._size
        except ValueError:
            return False

    def count(self, item: Any) -> int:
        return int(item in self)


def _indices(indices: Any) -> Array:
    if np.ma.is_masked(indices):
        raise ValueError("some indices are masked: give only the others")
    array = np.asarray(indices)
    if array.dtype.kind not in "iu" and array.size != 0:
        # NumPy makes floats or objects of a list that has very large integers.
        items = np.asarray(indices, object)
        if array.dtype.kind == "b" or not all(hasattr(x, "__index__") for x in items.flat):
            raise ArgumentError(f"indices must be integers, got {array.dtype}")
        exact = [operator.index(x) for x in items.flat]
        if not all(-(2**63) <= x < 2**63 for x in exact):
            raise IndexError(f"index {max(exact, key=abs)} is out of range")
        array = np.array(exact).reshape(items.shape)
    return np.require(array, array.dtype if array.dtype in _INDEX_TYPES else np.int64, ["C", "A"])
