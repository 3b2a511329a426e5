"""Checks what an integrand gives, and the other arguments of an integral."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import ArgumentError, numbers, reals
from ._company import ADVICE, depends_on_company
from .bit_generator import own_bit_generator
from .formulas import Formula, Recorded
from .generator import Generator

Floats = NDArray[np.float64]


def _is_list_of_rows(given: Any) -> bool:
    return isinstance(given, list | tuple) and any(np.ndim(each) > 0 for each in given)


def _has_single_number(given: Any) -> bool:
    if isinstance(given, list | tuple):
        return _is_list_of_rows(given) and any(np.size(each) == 1 for each in given)
    return np.ndim(given) == 0


def _unmasked(given: Any) -> NDArray[Any]:
    parts = given if isinstance(given, list | tuple) else [given]
    if any(issubclass(kind, np.ma.MaskedArray) for kind in set(map(type, parts))) and any(
        np.ma.is_masked(part) for part in parts
    ):
        raise ValueError("f gave masked values; say what they count as, with filled(0) for example")
    return numbers("the values of f", given)


def _rows(given: Any) -> NDArray[Any]:
    if _is_list_of_rows(given):
        return np.array(np.broadcast_arrays(*map(_unmasked, given)))
    return _unmasked(given)


def state_of(rng: Generator) -> _native.State:
    bits = own_bit_generator(rng)
    if bits is None:
        raise ArgumentError(
            f"rng must be a lanerng.Generator, such as lanerng.Generator(1), got {rng!r}"
        )
    return bits._state


def limits_of(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    return reals("lower", np.atleast_1d(lower)).copy(), reals("upper", np.atleast_1d(upper)).copy()


class RecordedIntegrand:
    """The same as Integrand, for a formula."""

    def __init__(self, recorded: Recorded) -> None:
        self.batch = recorded.tape
        self.arranged = recorded.arranged


def integrand_for(f: Any, dimensions: int, offsets: Any = 0) -> "Integrand | RecordedIntegrand":
    if isinstance(f, Formula):
        return RecordedIntegrand(f._of_point(dimensions, offsets))
    return Integrand(f, offsets)


class Integrand:
    """Stands between the library and f, whose coordinates have the offsets added."""

    def __init__(self, f: Callable[[Floats], ArrayLike], offsets: Any = 0) -> None:
        self.f = (lambda x: f(x + offsets)) if np.any(offsets) else f
        self.is_vector = False
        self.is_by_point = False
        self.is_checked = False
        self.has_answered = False

    def arranged(self, values: Floats) -> Any:
        return values if self.is_vector or len(values) > 1 else values[0]

    def batch(self, x: Floats, is_trial: bool) -> Floats | None:
        """Rows of values, or None if these points must be given again."""
        if is_trial:  # These places only test an estimate, and f need not be defined at them.
            with suppress(Exception), np.errstate(all="ignore"):
                return self.batch(x, False)
            return np.empty((0, x.shape[1]))
        given = x if self.is_checked or self.is_by_point else x.copy()  # f may change it.
        y = self._values(given)
        if y is not None and given is not x and x.shape[1] > 1 and self._needs_single_points(x, y):
            return None
        self.has_answered = self.has_answered or y is not None
        return y

    def _needs_single_points(self, x: Floats, y: Floats) -> bool:
        varies = bool(np.any(y != y[:, :1]))
        if self.has_answered and not varies:
            return False
        if not depends_on_company(self._on_batch, x, y):
            self.is_checked = varies  # Values that are all alike may hide it.
            return False
        alone = np.hstack([self._on_batch(point) for point in x.T[:16, :, None]])
        # A function that scales its values by their largest or their sum is constant on one point.
        if self.has_answered or (varies and not np.any(alone[:, 1:] - alone[:, :1] != 0)):
            raise ValueError(f"the value of f at one point depends on the other points. {ADVICE}")
        self.is_by_point = True
        return True

    def _on_batch(self, x: Floats) -> Floats:
        return np.asarray(_rows(self.f(x.copy())), float).reshape(-1, x.shape[1])

    def _values(self, x: Floats) -> Floats | None:
        count = x.shape[1]
        if self.is_by_point:
            y = _unmasked([self._at_point(point) for point in x.T[:, :, None]]).T
        else:
            given: Any = self.f(x)
            # One number for many points may be a constant, but is more often a sum or a norm.
            if count > 1 and _has_single_number(given):
                self.is_by_point = True
                return None
            y = _rows(given)
        if y.ndim > 2 or y.shape[-1:] not in ((), (count,)):
            raise ValueError(
                f"f must give {count} values, or k rows of them, for x of shape {x.shape}, "
                f"got {y.shape}"
            )
        self.is_vector = y.ndim == 2
        return np.ascontiguousarray(y if y.ndim == 2 else y.reshape(1, count), float)

    def _at_point(self, point: Floats) -> Any:
        given = self.f(point)
        if isinstance(given, float | int):
            return given
        y = _rows(given)
        return y[..., 0] if y.shape[-1:] == (1,) else y
