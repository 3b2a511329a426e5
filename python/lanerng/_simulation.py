"""The samples of a formula."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ._arguments import ArgumentError, Options, Output, output, shape_of
from ._native import Tape
from .formulas import Formula


def samples_of(
    formula: Formula,
    size: Any,
    options: Options,
    make: Callable[[Tape, Output, tuple[int, ...], bool], None],
    usual: tuple[int, ...] = (),
) -> Any:
    """make(tape, out, shape, is_by_result) fills `out` with samples of that shape."""
    if not isinstance(formula, Formula):
        raise ArgumentError(f"this needs a function that lanerng.formula has made, got {formula!r}")
    recorded = formula._of_draws()
    is_given = options.get("out") is not None
    if is_given and recorded.names is not None:
        raise ValueError("a formula with named results makes its own columns, so it takes no out")
    shape = usual if size is None else shape_of(size)
    out = output(None if is_given and size is None else shape + recorded.shape, options, "f")
    axes = len(out.shape) - len(recorded.shape)
    if axes < 0 or out.shape[axes:] != recorded.shape:
        raise ValueError(f"the shape of out must end with {recorded.shape}, got {out.shape}")
    is_by_result = recorded.names is not None and not isinstance(out, np.ndarray)
    make(recorded.tape, out, out.shape[:axes], is_by_result)
    if is_given:
        return options["out"]
    if not isinstance(out, np.ndarray):
        return recorded.arranged_on_gpu(out.owner, shape) if is_by_result else out.owner
    if recorded.names is not None:
        return recorded.arranged(np.moveaxis(out, -1, 0).copy())
    return out.item() if size is None and out.ndim == 0 else out
