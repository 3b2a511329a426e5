"""Monte Carlo integration of a function of a NumPy batch."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import ArgumentError, numbers, reals, thread_count, whole
from .bit_generator import own_bit_generator
from .generator import Generator
from .variate import Variate

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Estimate:
    value: Any
    """A float, or an array of k if the integrand has k values. So is `standard_error`."""
    standard_error: Any
    samples: int
    tolerance_met: bool
    cancelled: bool
    chi_square_per_dof: float
    checkpoint: str = field(repr=False)
    """Pass it, or the whole estimate, as `resume` to go on from here."""
    warning: str = ""
    """Empty, or a sentence that says why `standard_error` is not to be trusted."""
    covariance: Any = field(default=None, repr=False, compare=False)
    """Of the k estimates, with shape (k, k). So is `correlation`."""
    correlation: Any = field(default=None, repr=False, compare=False)
    degrees_of_freedom: float = field(default=0.0, repr=False)
    _measured: Sequence[float] = field(default=(), repr=False, compare=False)

    def ratio(self, numerator: int, denominator: int) -> "Estimate":
        """value[numerator] / value[denominator], with an error that allows for correlation."""
        places = whole("numerator", numerator), whole("denominator", denominator)
        return self._single(self._joint().ratio(*places))

    def controlled(self, index: int, known: Mapping[int, float]) -> "Estimate":
        """value[index], with control variates: `known` maps indices to true integrals."""
        controls = [(whole("an index", i), _real("an integral", x)) for i, x in known.items()]
        return self._single(self._joint().controlled(whole("index", index), controls))

    def _joint(self) -> _native.Estimate:
        lists = [np.ravel(x).tolist() for x in (self.value, self.standard_error, self.correlation)]
        return _native.Estimate.of(
            lists[0], lists[1], lists[2], self.degrees_of_freedom, self.warning, self._measured
        )

    def _single(self, found: _native.Estimate) -> "Estimate":
        return replace(self, **_statistics(found, False), tolerance_met=False, checkpoint="")


def _statistics(found: _native.Estimate, is_vector: bool) -> dict[str, Any]:
    k = len(found.values)
    pick: Callable[[list[float]], Any] = np.array if is_vector or k > 1 else lambda x: x[0]
    return {
        "value": pick(found.values),
        "standard_error": pick(found.standard_errors),
        "warning": found.warning,
        "covariance": np.reshape(found.covariance, (k, k)),
        "correlation": np.reshape(found.correlation, (k, k)),
        "degrees_of_freedom": found.degrees_of_freedom,
        "_measured": found.measured,
    }


def _real(name: str, value: float) -> float:
    return float(reals(name, value, 0)[0])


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


def _state_of(rng: Generator) -> _native.State:
    bits = own_bit_generator(rng)
    if bits is None:
        raise ArgumentError(
            f"rng must be a lanerng.Generator, such as lanerng.Generator(1), got {rng!r}"
        )
    return bits._state


class _Run:
    """Stands between the library and the user's callbacks."""

    def __init__(
        self, f: Callable[[Floats], ArrayLike], progress: Callable[[Estimate], bool | None] | None
    ) -> None:
        self.f = f
        self.progress = progress
        self.is_vector = False
        self.is_by_point = False

    def batch(self, x: Floats) -> Floats | None:
        """Rows of values, or None if these points must be given again."""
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

    def goes_on(self, so_far: _native.Estimate) -> bool:
        answer = self.progress(self.estimate(so_far)) if self.progress else None
        return answer is None or bool(answer)

    def options(
        self,
        samples: int | None,
        tolerances: tuple[float, float],
        method: str,
        threads: int,
        resume: str | Estimate,
    ) -> Any:
        checkpoint = resume.checkpoint if isinstance(resume, Estimate) else resume
        if not isinstance(checkpoint, str) or (isinstance(resume, Estimate) and not checkpoint):
            raise ArgumentError("resume must be the Estimate of an earlier run, or its checkpoint")
        return (
            None if samples is None else whole("samples", samples),
            *(_real("a tolerance", tolerance) for tolerance in tolerances),
            method,
            thread_count({"threads": threads}),
            self.goes_on if self.progress else False,
            checkpoint,
        )

    def estimate(self, found: _native.Estimate) -> Estimate:
        return Estimate(
            samples=found.samples,
            tolerance_met=found.tolerance_met,
            cancelled=found.cancelled,
            chi_square_per_dof=found.chi_square_per_dof,
            checkpoint=found.save(),
            **_statistics(found, self.is_vector),
        )


def integrate(
    rng: Generator,
    f: Callable[[Floats], ArrayLike],
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    samples: int | None = None,
    absolute_tolerance: float = 0.0,
    relative_tolerance: float = 0.0,
    method: str = "plain",
    threads: int = 1,
    progress: Callable[[Estimate], bool | None] | None = None,
    resume: str | Estimate = "",
) -> Estimate:
    """The integral of f over a box, whose limits may be infinite.

    f gets an array of shape (dimensions, n), so x[0] is every point's first coordinate. It returns
    n values, or k rows of n for k integrals on the same points. If it returns a single number, or
    one in place of a row, it is called for each point on its own, with n = 1, which is far slower.

    `method` is "plain", "antithetic", "vegas" or "sobol". `progress` cancels by returning False.
    """
    run = _Run(f, progress)
    limits = reals("lower", np.atleast_1d(lower)), reals("upper", np.atleast_1d(upper))
    options = run.options(
        samples, (absolute_tolerance, relative_tolerance), method, threads, resume
    )
    return run.estimate(_state_of(rng).integrate(run.batch, *limits, options))


def expectation(
    rng: Generator,
    f: Callable[[Floats], ArrayLike],
    variates: Sequence[Variate],
    *,
    samples: int | None = None,
    absolute_tolerance: float = 0.0,
    relative_tolerance: float = 0.0,
    method: str = "plain",
    threads: int = 1,
    progress: Callable[[Estimate], bool | None] | None = None,
    resume: str | Estimate = "",
) -> Estimate:
    """The mean of f over independent variates, such as [lanerng.variates.normal(0, 1)] * 3.

    f and the keywords are those of integrate().
    """
    if not isinstance(variates, Sequence) or not all(isinstance(v, Variate) for v in variates):
        raise ArgumentError("variates must be a list, such as [lanerng.variates.normal(0, 1)] * 3")
    offsets = np.array([[variate.offset] for variate in variates], float)
    run = _Run((lambda x: f(x + offsets)) if offsets.any() else f, progress)
    named = [(variate.name, variate.parameters, variate.arrays) for variate in variates]
    options = run.options(
        samples, (absolute_tolerance, relative_tolerance), method, threads, resume
    )
    return run.estimate(_state_of(rng).expectation(run.batch, named, options))
