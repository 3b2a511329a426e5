"""Finds a function whose value at one point depends on the others that it is called with."""

from collections.abc import Callable

import numpy as np

from ._arguments import Array

ADVICE = "Compute each value from its own point alone: np.sum, max and the like need an axis"


def _differ(a: Array, b: Array) -> bool:
    """By more than the rounding of another order of operations, even in single precision."""
    if a.shape != b.shape:
        return True
    with np.errstate(all="ignore"):
        size = np.where(np.isfinite(a), abs(a), 0)
        slack = 1e-4 * size + 1e-6 * size.mean(axis=-1, keepdims=True)
        return bool(np.any(np.isfinite(a) & ~(abs(a - b) <= slack)))


def depends_on_company(f: Callable[[Array], Array], x: Array, y: Array) -> bool:
    """Points run along the last axis of x, and y is f(x). A few are tried together and alone."""
    count = x.shape[-1]
    first = np.nan_to_num(y.reshape(-1, count)[0], posinf=0, neginf=0)
    middle = np.argsort(first)[[count // 2, (count - 1) * 9 // 10]]
    picks = np.unique([first.argmin(), *middle, first.argmax(), count // 3, count - 1])
    together = f(x[..., picks])
    try:
        alone = np.concatenate([f(x[..., [i]]) for i in picks], axis=-1)
    except Exception:  # It may well need more than one point, as one that squeezes x does.
        alone = together
    if not (_differ(y[..., picks], together) or _differ(y[..., picks], alone)):
        return False
    # A function that has randomness of its own differs even from itself.
    return not _differ(together, f(x[..., picks]))
