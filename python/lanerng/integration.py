"""Monte Carlo integration of a function of a NumPy batch."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import reals, thread_count, whole
from .generator import Generator


@dataclass(frozen=True)
class Estimate:
    value: float
    standard_error: float
    samples: int
    tolerance_met: bool
    cancelled: bool
    chi_square_per_dof: float
    checkpoint: str = field(repr=False)
    """Pass it as `resume` to go on from here."""
    warning: str = ""
    """Empty, or a sentence that says why `standard_error` is not to be trusted."""


def integrate(
    rng: Generator,
    f: Callable[[NDArray[np.float64]], ArrayLike],
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    samples: int | None = None,
    absolute_tolerance: float = 0.0,
    relative_tolerance: float = 0.0,
    method: str = "plain",
    threads: int = 1,
    progress: Callable[[Estimate], bool | None] | None = None,
    resume: str = "",
) -> Estimate:
    """The integral of f over a box, whose limits may be infinite.

    f gets an array of shape (dimensions, n), so x[0] is every point's first coordinate, and returns
    n values. `method` is "plain", "antithetic" or "vegas". `progress` cancels by returning False.
    """

    def batch(x: NDArray[np.float64]) -> NDArray[np.float64]:
        y = np.asarray(f(x))
        if y.shape not in ((), x.shape[1:]):
            raise ValueError(
                f"f must give {x.shape[1]} values for x of shape {x.shape}, got {y.shape}"
            )
        return reals("the values of f", np.broadcast_to(y, x.shape[1:]))

    def goes_on(summary: tuple[float, float, int, bool, bool, float, str, str]) -> bool:
        answer = progress(Estimate(*summary)) if progress else None
        return answer is None or bool(answer)

    summary = rng._state.integrate(
        batch,
        reals("lower", np.atleast_1d(lower)),
        reals("upper", np.atleast_1d(upper)),
        None if samples is None else whole("samples", samples),
        absolute_tolerance,
        relative_tolerance,
        method,
        thread_count({"threads": threads}),
        goes_on if progress else None,
        resume,
    )
    return Estimate(*summary)
