"""Uniform integers of every width."""

from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ._arguments import ArgumentError, Size, as_int64, bounds_on_gpu, exact_bounds, given, shape_of
from ._device_arrays import gpu_named
from ._sampler import Sampler
from ._tensors import is_on_gpu

# The least and greatest value of each type that the compiled module's short path gives.
_RANGES: dict[Any, tuple[int, int]] = {
    None: (-(2**63), 2**63 - 1),
    np.int64: (-(2**63), 2**63 - 1),
    np.int32: (-(2**31), 2**31 - 1),
    np.uint8: (0, 255),
    bool: (0, 1),
}


class Integers(Sampler):
    __slots__ = ()

    def integers(
        self,
        low: Any,
        high: Any = None,
        size: Size = None,
        dtype: DTypeLike | None = None,
        endpoint: bool = False,
        *,
        out: Any = None,
        device: Any = None,
        threads: int = 1,
        part: Any = None,
        method: str | None = None,
    ) -> Any:
        """From low up to, but not including, high; from 0 up to low if there is no high."""
        is_usual = out is None and device is None and part is None and method is None
        if is_usual and threads == 1 and type(low) is int and type(high) in (int, NoneType):
            first, last = (0, low) if high is None else (low, high)
            last -= not endpoint
            least, most = _RANGES.get(dtype, (1, 0)) if type(dtype) in (type, NoneType) else (1, 0)
            if least <= first <= last <= most:
                found = self._quickly(
                    "integers", (first, last), size, None, None if size is None else dtype
                )
                if found is not None:
                    return (dtype or np.int64)(found) if size is None else found  # type: ignore[operator, misc]
        if is_on_gpu(low) or is_on_gpu(high):
            options = given(dtype, out, device, threads, part, method)
            low, high = (0, low) if high is None else (low, high)
            bounds = bounds_on_gpu(low, high, options, 0 if endpoint else -1)
            return self._sample("integers", bounds, size, options)
        is_plain = out is None and gpu_named(self._placed({"device": device})["device"]) is None
        kind = None if dtype is None or not is_plain else _integer_dtype(dtype)
        low, high = exact_bounds(*((0, low) if high is None else (low, high)))
        some: Any = bool if type(low) is int else np.count_nonzero
        if some(high < low if endpoint else high <= low):
            if size is not None and 0 in shape_of(size) and gpu_named(device) is None:
                return np.empty(shape_of(size), kind or np.int64)
            fault = "low > high" if endpoint else "low >= high"
            raise ValueError(f"high must be above low, but {fault}: got {low!r} and {high!r}")
        last = high if endpoint else high - 1
        if kind is not None and kind.itemsize < 4:
            name = kind.name
            least, most = (0, 1) if name == "bool" else (np.iinfo(name).min, np.iinfo(name).max)
            if some(low < least) or some(last > most):
                raise ValueError(f"low and high must be within the range of {kind}")
            values = np.asarray(
                self.integers(
                    low, last, size, np.int32, True, threads=threads, part=part, method=method
                ),
                kind,
            )
        elif kind is not None and kind == np.uint64 and some(last >= 2**63):
            if some(low < 0) or some(last >= 2**64):
                raise ValueError("low and high must be within the range of uint64")
            moved = self.integers(
                low - 2**63,
                last - 2**63,
                size,
                endpoint=True,
                threads=threads,
                part=part,
                method=method,
            )
            values = np.asarray(moved).view(kind) ^ np.uint64(2**63)
        else:
            bounds = as_int64("low", low), as_int64("high", last)
            options = given(dtype, out, device, threads, part, method)
            values = self._sample("integers", bounds, size, options)
        if not is_plain:
            return values
        if size is not None or getattr(values, "ndim", 0) != 0:
            return np.asanyarray(values)
        # One value has the type that was asked for, as in NumPy.
        return (
            dtype(values)
            if dtype is int or dtype is bool
            else (kind.type if kind else np.int64)(values)
        )


def _integer_dtype(dtype: DTypeLike) -> np.dtype[Any]:
    try:
        kind = np.dtype(dtype)
    except TypeError as error:
        raise ArgumentError(str(error)) from None
    if kind.kind not in "biu" or not kind.isnative:
        raise ArgumentError(
            f"dtype must be bool or an integer type in native byte order, got {kind}"
        )
    return kind
