"""Methods that take a row of parameters for each value, on a generator or on a batch of ids."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    ArgumentError,
    Options,
    Output,
    Size,
    host_rows_output,
    inputs,
    output,
    parameter,
    result,
    thread_count,
)
from ._device_arrays import OnDevice
from ._native import Batch, State
from ._sampler import Sampler


def _rows_of(name: str, given: ArrayLike, options: Options) -> tuple[Output, Options]:
    if np.ma.is_masked(given):
        raise ValueError(f"some {name} are masked: say what they count as, with filled()")
    (rows,), options = inputs(name, [given], options)
    if rows.ndim == 0 or rows.shape[-1] == 0:
        raise ValueError(f"{name} must have at least one axis, and at least one entry in a row")
    return rows, options


class Rows(Sampler):
    __slots__ = ()

    def _source(self) -> State | Batch:
        raise NotImplementedError

    def _shape_for(self, rows: tuple[int, ...]) -> tuple[int, ...]:
        """The values' shape if none is asked for."""
        return rows

    def _check_shape(self, shape: tuple[int, ...]) -> None:
        """Raises ValueError unless values may have that shape."""

    def categorical(
        self,
        weights: ArrayLike | None = None,
        size: Size = None,
        *,
        logits: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """One place in each row, along the last axis. The rows are broadcast to any `size`.

        The chances are in proportion to the weights, or to exp(logits). An entry of 0, or a logit
        of -inf, is never chosen.
        """
        chances = logits if weights is None else weights
        if chances is None or (weights is not None and logits is not None):
            raise ArgumentError("give either weights or logits")
        name = "weights" if logits is None else "logits"
        rows, options = _rows_of(name, chances, self._placed(options))
        out = output(size, options, "iu", self._shape_for(rows.shape[:-1]))
        self._check_shape(out.shape)
        threads = thread_count(options)
        if isinstance(out, OnDevice):
            self._source().categorical_on_gpu(parameter(rows, out), logits is not None, out)
        else:
            self._source().categorical(parameter(rows, out), logits is not None, out, threads)
        return result(out, size, options)

    def _dirichlets(self, alpha: ArrayLike, size: Size, options: Options) -> Any:
        rows, options = _rows_of("alpha", alpha, self._placed(options))
        is_implied = size is None and options.get("out") is None
        shape = self._shape_for(rows.shape[:-1]) if is_implied else size
        out = host_rows_output("dirichlet", shape, options, "f", rows.shape[-1])
        self._check_shape(out.shape[:-1])
        self._source().dirichlets(parameter(rows, out), out, thread_count(options))
        return result(out, size, options)
