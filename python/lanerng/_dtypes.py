"""The types that values can be stored in."""

import importlib
from typing import Any

import numpy as np

# DLPack's code and bits for each. NumPy has no bfloat16 of its own.
_DLPACK = {
    "float64": (2, 64),
    "float32": (2, 32),
    "float16": (2, 16),
    "bfloat16": (4, 16),
    "int64": (0, 64),
    "int32": (0, 32),
    "uint64": (1, 64),
    "uint32": (1, 32),
    "uint8": (1, 8),
    "bool": (6, 8),
    # Only an input may have these.
    "int16": (0, 16),
    "int8": (0, 8),
    "uint16": (1, 16),
}
_REALS = list(_DLPACK)[:4]
_INTEGERS = list(_DLPACK)[4:10]
_RAW_BFLOAT16 = np.dtype([("bfloat16", "u2")])


def bfloat16() -> np.dtype[Any]:
    """That of ml_dtypes. Without that package, a stand-in that serves for others' tensors."""
    try:
        kind: type[np.generic] = importlib.import_module("ml_dtypes").bfloat16
    except ImportError:
        return _RAW_BFLOAT16
    return np.dtype(kind)


def _name_of(dtype: np.dtype[Any]) -> str:
    return "bfloat16" if dtype == _RAW_BFLOAT16 else dtype.name


def checked_dtype(asked: Any, kinds: str, is_new: bool) -> np.dtype[Any]:
    """`kinds` is "f" for reals, or "iu". Raises TypeError for a type that cannot hold them."""
    dtype = bfloat16() if isinstance(asked, str) and asked == "bfloat16" else np.dtype(asked)
    if dtype.kind in kinds and dtype.itemsize in (4, 8) and dtype.isnative:
        return dtype  # A dtype's name is slow to find.
    if is_new and dtype == _RAW_BFLOAT16:
        raise TypeError("a new array of bfloat16 needs the package ml_dtypes")
    allowed = _REALS if kinds == "f" else _INTEGERS
    if _name_of(dtype) not in allowed or not dtype.isnative:
        raise TypeError(f"dtype must be {', '.join(allowed[:-1])} or {allowed[-1]}, got {dtype}")
    return dtype


def to_dlpack(dtype: np.dtype[Any]) -> tuple[int, int]:
    return _DLPACK[_name_of(dtype)]


def from_dlpack(code: int, bits: int) -> np.dtype[Any] | None:
    name = next((name for name, known in _DLPACK.items() if known == (code, bits)), None)
    return None if name is None else bfloat16() if name == "bfloat16" else np.dtype(name)
