"""Checks of the arguments that the methods share. Each failure is a ValueError."""

import operator
from collections.abc import Sequence
from typing import Any, SupportsIndex, TypedDict

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Size = SupportsIndex | Sequence[SupportsIndex] | None
Array = NDArray[Any]


class Options(TypedDict, total=False):
    """Keywords of every sampling method."""

    dtype: DTypeLike | None
    out: Array | None
    threads: int


def whole(name: str, value: Any, low: int = 0, high: int = 2**64 - 1) -> int:
    """The integer, which may be written as a float such as 1e6."""
    try:
        is_whole_float = isinstance(value, float) and value.is_integer()
        number = int(value) if is_whole_float else operator.index(value)
    except TypeError:
        number = low - 1
    if not low <= number <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high}, got {value!r}")
    return number


def thread_count(options: Options) -> int:
    if unknown := options.keys() - {"dtype", "out", "threads"}:
        raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
    return whole("threads", options.get("threads", 1), high=1024)


def numbers(name: str, values: ArrayLike) -> Array:
    """As int64 where that is exact, and otherwise as float64."""
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must be real numbers, got {values!r}")
    return array.astype(np.int64 if np.can_cast(array.dtype, np.int64) else np.float64, copy=False)


def reals(name: str, values: ArrayLike, dimensions: int = 1) -> NDArray[np.float64]:
    """Flat and contiguous."""
    array = numbers(name, values)
    if array.ndim != dimensions:
        raise ValueError(f"{name} must have {dimensions} dimensions, got shape {array.shape}")
    return np.ascontiguousarray(array, np.float64).ravel()


def shape_of(size: Size) -> tuple[int, ...]:
    lengths: Any = () if size is None else size if np.ndim(size) > 0 else (size,)  # type: ignore[arg-type]
    return tuple(whole("size", length, high=2**63 - 1) for length in lengths)


def output(size: Size, options: Options, kinds: str, usual_shape: tuple[int, ...] = ()) -> Array:
    """The caller's `out`, or a new array. `kinds` is "f" or "iu"."""
    out, asked = options.get("out"), options.get("dtype")
    if out is not None and not isinstance(out, np.ndarray):
        raise ValueError(f"out must be a NumPy array, got {type(out).__name__}")
    usual = out.dtype if out is not None else np.float64 if kinds == "f" else np.int64
    try:
        dtype = np.dtype(usual if asked is None else asked)
    except TypeError as error:
        raise ValueError(str(error)) from None
    if dtype.kind not in kinds or dtype.itemsize not in (4, 8) or not dtype.isnative:
        allowed = "float64 or float32" if kinds == "f" else "an integer type of 64 or 32 bits"
        raise ValueError(f"dtype must be {allowed}, got {dtype}")
    if out is None:
        return np.empty(usual_shape if size is None else shape_of(size), dtype)
    if out.dtype != dtype or (size is not None and out.shape != shape_of(size)):
        raise ValueError(f"out has dtype {out.dtype} and shape {out.shape}, not those asked for")
    if not out.flags.carray:
        raise ValueError("out must be writable, aligned and C-contiguous")
    return out


def result(array: Array, size: Size, options: Options) -> Any:
    """A plain number if no array was asked for."""
    is_single = array.ndim == 0 and size is None and options.get("out") is None
    return array.item() if is_single else array
