"""A table of weights that is made once."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, reals
from ._native import Table


class Discrete:
    """Draw from it with rng.discrete(table, size), or give it to rng.choice as `p`.

    It has up to 2**22 weights, which need not sum to 1. It gives their places, or else `values`,
    which are whole numbers. Each draw takes the same short time, however many weights there are.
    """

    __slots__ = ("_arrays", "_table")

    def __init__(self, weights: ArrayLike, values: ArrayLike | None = None) -> None:
        if np.ma.is_masked(weights) or np.ma.is_masked(values):
            raise ValueError("some weights or values are masked: give the weight 0 in their place")
        self._arrays = [reals("weights", weights).copy()]
        if values is not None:
            self._arrays.append(reals("values", values).copy())
            if len(self._arrays[1]) != len(self):
                raise ValueError(f"there must be a value for each of the {len(self)} weights")
        self._table = Table.of("discrete", self._arrays)

    def _rising(self) -> "Discrete":
        made = Discrete.__new__(Discrete)
        made._arrays, made._table = self._arrays, self._table.by_inversion()
        return made

    def __len__(self) -> int:
        return len(self._arrays[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return Discrete, tuple(self._arrays)

    def __repr__(self) -> str:
        return f"<lanerng.Discrete of {len(self)} weights>"


def weights_of(p: ArrayLike | Discrete | None) -> Array | None:
    """For the `p` of a choice."""
    if not isinstance(p, Discrete):
        return None if p is None else reals("p", p)
    if len(p._arrays) > 1:
        raise ValueError("p must be a Discrete that has no values of its own")
    return p._arrays[0]
