"""Checks of the arguments that the methods share. Each failure is a ValueError."""

import operator
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, SupportsIndex, TypedDict

import numpy as np
from numpy.exceptions import AxisError
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._device_arrays import DeviceArray, OnDevice, beside, gpu_named
from ._dtypes import checked_dtype
from ._tensors import input_on_gpu, is_on_gpu, memory_of

Size = SupportsIndex | Sequence[SupportsIndex] | None
Array = NDArray[Any]
Output = Array | OnDevice

_DOUBLE = np.dtype(np.float64)
_READABLE = frozenset(np.dtype(code) for code in "?bhilqBHILQfd")


class ArgumentError(ValueError, TypeError):
    """An argument of the wrong type. NumPy raises TypeError for these, so this is one too."""


class Options(TypedDict, total=False):
    """Keywords of every sampling method."""

    dtype: DTypeLike | None
    out: Any
    device: Any
    threads: int
    part: Any


class MethodOptions(Options, total=False):
    """Those of a distribution of single numbers."""

    method: str | None


def whole(name: str, value: Any, low: int = 0, high: int = 2**64 - 1) -> int:
    """The integer, which may be written as a float such as 1e6."""
    if type(value) is int and low <= value <= high:
        return value
    try:
        is_whole_float = isinstance(value, float | np.floating) and float(value).is_integer()
        number = int(value) if is_whole_float else operator.index(value)
    except TypeError:
        number = None
    if number is None or not low <= number <= high:
        error = ArgumentError if number is None else ValueError
        raise error(f"{name} must be a whole number from {low} to {high}, got {value!r}")
    return number


def read_method(options: MethodOptions | Options) -> tuple[bool, Options]:
    """Whether the values are to be made by inversion, and the other options."""
    others: Any = dict(options)
    method = others.pop("method", None)
    if method not in (None, "inversion"):
        raise ValueError(f"method must be 'inversion' or None, got {method!r}")
    return method is not None, others


def thread_count(options: Options) -> int:
    if unknown := options.keys() - {"dtype", "out", "device", "threads"}:
        raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
    return whole("threads", options.get("threads", 1), high=1024)


def numbers(name: str, values: ArrayLike) -> Array:
    """As int64 where that is exact, and otherwise as float64."""
    array = uncopied_numbers(name, values)
    return array.astype(np.int64 if _fits_int64(array) else np.float64, copy=False)


def uncopied_numbers(name: str, values: ArrayLike) -> Array:
    """In any type and layout that the compiled module reads."""
    # PyTorch gives NumPy no tensor of bfloat16.
    is_torchs = (
        str(getattr(values, "dtype", "")) == "torch.bfloat16" if hasattr(values, "float") else False
    )
    array = np.asarray(values.float() if is_torchs else values)  # type: ignore[union-attr]
    if array.dtype in _READABLE:
        return array
    if array.dtype.kind == "V" and np.can_cast(array.dtype, np.float32):  # Those of ml_dtypes.
        return array.astype(np.float32)
    if array.dtype.kind == "O":  # Large integers, or pandas' columns of objects.
        try:
            exact = np.array(array.tolist())
            array = exact if exact.dtype.kind != "O" else np.vectorize(float, "d")(array)
        except (TypeError, OverflowError):
            pass
    if array.dtype.kind not in "biuf":
        raise ArgumentError(f"{name} must be real numbers, got {values!r}")
    return array.astype(np.int64 if _fits_int64(array) else np.float64, copy=False)


def inputs(name: str, values: Sequence[Any], options: Options) -> tuple[list[Output], Options]:
    """Each as it lies, on the host or a GPU; and the options, which then name that GPU."""
    arrays: list[Output] = []
    for each in values:
        if is_on_gpu(each):
            array = input_on_gpu(name, each, options.get("out"))
            options = on_gpu(array.device, options)
            arrays.append(array)
        else:
            arrays.append(uncopied_numbers(name, each))
    return arrays, options


def on_gpu(device: int, options: Options) -> Options:
    """For a job whose inputs are on that GPU."""
    if str(options.get("device")) not in ("None", "cuda", f"cuda:{device}"):
        raise ValueError(f"an input is on cuda:{device}, and device is {options['device']}")
    if options.get("out") is not None and not is_on_gpu(options["out"]):
        raise ValueError(f"an input is on cuda:{device}, so out must be there too")
    return options if options.get("out") is not None else options | {"device": f"cuda:{device}"}


def parameter(array: Output, out: Output) -> Any:
    """A plain number, or an array that is where `out` is, and that filling it cannot spoil."""
    if isinstance(array, np.ndarray) and array.ndim == 0:
        return array.item()
    if isinstance(out, OnDevice):
        return beside(out, array)
    assert isinstance(array, np.ndarray)
    return array.copy() if np.may_share_memory(array, out) else array


def _fits_int64(array: Array) -> bool:
    if array.dtype.kind == "u":
        return int(array.max(initial=0)) < 2**63
    return array.dtype.kind in "bi"


def exact_bounds(low: Any, high: Any) -> tuple[Any, Any]:
    """Whole numbers on which arithmetic neither rounds nor wraps.

    They are Python's integers, or arrays of int64 if all fit that, or else arrays of objects.
    """
    if type(low) is int and type(high) is int:
        return low, high
    low, high = _exact_array("low", low), _exact_array("high", high)
    if low.ndim == 0 and high.ndim == 0:
        return int(low), int(high)
    return (low, high) if low.dtype == high.dtype else (low.astype(object), high.astype(object))


def _exact_array(name: str, values: Any) -> Array:
    array = np.asarray(values)
    is_small = (
        array.dtype.kind == "f" and np.all(abs(array) < 2.0**53) and np.all(array == array.round())
    )
    if is_small or _fits_int64(array):
        return array.astype(np.int64, copy=False)
    # NumPy makes floats of a list that mixes large integers with others, so read the list itself.
    items = np.asarray(values, object)
    exact = [whole(name, item, -(2**63), 2**64) for item in items.flat]
    fits = max(exact, default=0) < 2**63
    return np.array(exact, np.int64 if fits else object).reshape(items.shape)


def bounds_on_gpu(low: Any, high: Any, options: Options, shift: int = 0) -> tuple[Any, Any]:
    """Where either is on a GPU. The kernel checks them, once `shift` has been added to `high`."""

    def moved(name: str, bound: Any, by: int) -> Any:
        if is_on_gpu(bound):
            return replace(input_on_gpu(name, bound, options.get("out")), shift=by)
        return as_int64(name, _exact_array(name, np.asarray(bound, object) + by))

    return moved("low", low, 0), moved("high", high, shift)


def as_int64(name: str, bound: Any) -> Any:
    """One of exact_bounds(), as the kernels take it."""
    if type(bound) is int or bound.dtype == np.int64:
        return bound
    if np.any(bound < -(2**63)) or np.any(bound >= 2**63):
        raise ValueError(f"{name} must be a whole number within 64 bits")
    return bound.astype(np.int64)


def reals(name: str, values: ArrayLike, dimensions: int = 1) -> NDArray[np.float64]:
    """Flat and contiguous."""
    if type(values) is np.ndarray and values.dtype is _DOUBLE and values.ndim == dimensions:
        return values.ravel()
    array = numbers(name, values)
    if array.ndim != dimensions:
        raise ValueError(f"{name} must have {dimensions} dimensions, got shape {array.shape}")
    return np.ascontiguousarray(array, np.float64).ravel()


def covariance(mean: ArrayLike, cov: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Both, as flat arrays."""
    centre, flat = reals("mean", mean), reals("cov", cov, 2)
    if np.shape(cov) != centre.shape * 2:
        raise ValueError(f"cov must be square, and suit {len(centre)} means")
    return centre, flat


def shape_of(size: Size) -> tuple[int, ...]:
    lengths: Any = () if size is None else size if np.ndim(size) > 0 else (size,)  # type: ignore[arg-type]
    return tuple(whole("size", length, high=2**63 - 1) for length in lengths)


def _given_output(options: Options) -> Output | None:
    out = options.get("out")
    if out is None:
        return None
    if not (isinstance(out, np.ndarray) or hasattr(out, "__dlpack__")):
        raise ArgumentError(
            f"out must be a NumPy array or a DLPack tensor, got {type(out).__name__}"
        )
    memory = out if isinstance(out, np.ndarray) else memory_of(out)
    device = options.get("device")
    if device is not None and gpu_named(device) != (
        memory.device if isinstance(memory, OnDevice) else None
    ):
        raise ValueError(f"out is not on the device that was asked for, {device}")
    return memory


def asks_for_reals(options: Options) -> bool:
    asked = options.get("dtype")
    if asked is None:
        out = _given_output(options)
        return out is not None and out.dtype.kind in "fV"
    try:
        return asked == "bfloat16" or np.dtype(asked).kind in "fV"
    except TypeError:
        return False


def _output_dtype(asked: DTypeLike | None, out: Output | None, kinds: str) -> np.dtype[Any]:
    """The type that `dtype` or `out` asks for. `kinds` is "f" or "iu"."""
    usual = out.dtype if out is not None else np.float64 if kinds == "f" else np.int64
    try:
        return checked_dtype(usual if asked is None else asked, kinds, out is None)
    except TypeError as error:
        raise ArgumentError(str(error)) from None


def output(
    size: Size,
    options: Options,
    kinds: str,
    usual_shape: tuple[int, ...] = (),
    any_order: bool = False,
) -> Output:
    """The caller's `out`, or a new array. With `any_order`, `out` may be in Fortran order."""
    out = _given_output(options)
    dtype = _output_dtype(options.get("dtype"), out, kinds)
    if out is None:
        shape = usual_shape if size is None else shape_of(size)
        gpu = gpu_named(options.get("device"))
        return np.empty(shape, dtype) if gpu is None else DeviceArray(shape, dtype, gpu)._values()
    if out.dtype != dtype or (size is not None and out.shape != shape_of(size)):
        raise ArgumentError(f"out has dtype {out.dtype} and shape {out.shape}, not those asked for")
    if isinstance(out, OnDevice):
        return out
    if not (out.flags.carray or (out.flags.f_contiguous and out.flags.behaved and any_order)):
        order = "contiguous" if any_order else "C-contiguous"
        raise ValueError(f"out must be writable, aligned and {order}")
    return out


def rows_output(size: Size, options: Options, kinds: str, length: int) -> Output:
    """The same for `size` rows of that length."""
    # The general checks take longer than a fill of ten thousand values.
    if type(size) is int and 0 <= size < 2**40 and not options:
        return np.empty((size, length), np.float64 if kinds == "f" else np.int64)
    is_given = size is None and options.get("out") is not None
    out = output(None if is_given else (*shape_of(size), length), options, kinds)
    if out.shape[-1:] != (length,):
        raise ValueError(f"the last axis of out must have length {length}, got shape {out.shape}")
    return out


def host_rows_output(name: str, size: Size, options: Options, kinds: str, length: int) -> Array:
    out = rows_output(size, options, kinds, length)
    if isinstance(out, OnDevice):
        raise ValueError(f"{name} runs only on the CPU")
    return out


def given(
    dtype: DTypeLike | None,
    out: Any,
    device: Any,
    threads: int,
    part: Any = None,
    method: str | None = None,
) -> MethodOptions:
    """For the methods that take these by position too."""
    options: MethodOptions = {} if out is None else {"out": out}
    if device is not None:
        options["device"] = device
    if dtype is not None:
        options["dtype"] = dtype
    if threads != 1:
        options["threads"] = threads
    if part is not None:
        options["part"] = part
    if method is not None:
        options["method"] = method
    return options


def axis_of(axis: int, dimensions: int) -> int:
    index = whole("axis", axis, -(2**31), 2**31)
    if not -dimensions <= index < dimensions:
        raise AxisError(index, dimensions)
    return index % dimensions


def result(out: Output, size: Size, options: Options) -> Any:
    """The caller's own `out`, or the new array; but a plain number if no array was asked for."""
    if options and options.get("out") is not None:
        return options["out"]
    if isinstance(out, OnDevice):
        return out.owner
    return out.item() if size is None and out.ndim == 0 else out
