"""Reads `part`, an index into an array that is never made whole."""

import operator
from typing import Any

from ._arguments import ArgumentError, Options, Size, shape_of

Slices = list[tuple[int, int, int, int]]


def read_part(size: Size, options: Options) -> tuple[Slices | None, Size, Options]:
    """The length, begin, end and step of each axis; the result's size; and the other options."""
    if "part" not in options:
        return None, size, options
    others = options.copy()
    part = others.pop("part")
    if part is None:
        return None, size, others
    if size is None:
        raise ValueError("part needs size, which is the shape of the whole array")
    whole_shape = shape_of(size)
    slices, shape = [], []
    for length, index in zip(whole_shape, _indices(part, len(whole_shape)), strict=True):
        if isinstance(index, slice):
            places = range(length)[index]
            shape.append(len(places))
        else:
            if not -length <= index < length:
                raise IndexError(f"part: index {index} is outside an axis of length {length}")
            places = range(index % length, index % length + 1)
        if len(places) > 1 and places.step < 0:
            raise ValueError("part: a step must be positive; reverse the result")
        begin, end = (places[0], places[-1] + 1) if places else (0, 0)
        slices.append((length, begin, end, places.step if len(places) > 1 else 1))
    return slices, tuple(shape), others


def _indices(part: Any, axes: int) -> list[slice | int]:
    """One for each axis."""
    given = list(part) if isinstance(part, tuple) else [part]
    dots = next((i for i, index in enumerate(given) if index is ...), len(given))
    named = given[:dots] + given[dots + 1 :]
    if len(named) > axes:
        raise IndexError(f"part has {len(named)} indices, and size has {axes} axes")
    named[dots:dots] = [slice(None)] * (axes - len(named))
    try:
        if not any(isinstance(index, bool) for index in named):
            return [i if isinstance(i, slice) else operator.index(i) for i in named]
    except TypeError:
        pass
    raise ArgumentError(f"part must be slices and integers, as from np.s_[2:5, 0], got {part!r}")
