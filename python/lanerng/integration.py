"""Monte Carlo integration of a formula, or of a function of a NumPy batch."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import ArgumentError, reals, thread_count, whole
from ._device_arrays import gpu_named
from ._integrands import Floats, Integrand, RecordedIntegrand, integrand_for, limits_of, state_of
from .formulas import Formula
from .generator import Generator
from .variate import Variate, described, offsets_of
from .vegas_grid import VegasGrid


@dataclass(frozen=True)
class Estimate:
    value: Any
    """A float, or an array of k if the integrand has k values, or a dict if they have names.

    So is `standard_error`."""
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
    _domain: Mapping[str, Any] | None = field(default=None, repr=False, compare=False)

    @cached_property
    def grid(self) -> VegasGrid:
        """What VEGAS has learnt, as a source of weighted points and of unweighted events."""
        if self._domain is None or " method=vegas " not in self.checkpoint:
            raise AttributeError(
                "only a run with method='vegas', over limits or variates, has a grid"
            )
        return VegasGrid(self.checkpoint, **self._domain)

    def ratio(self, numerator: Any, denominator: Any) -> "Estimate":
        """value[numerator] / value[denominator], with an error that allows for correlation."""
        places = self._place("numerator", numerator), self._place("denominator", denominator)
        return self._single(self._joint().ratio(*places))

    def controlled(self, index: Any, known: Mapping[Any, float]) -> "Estimate":
        """value[index], with control variates: `known` maps indices to true integrals."""
        controls = [(self._place("an index", i), _real("an integral", x)) for i, x in known.items()]
        return self._single(self._joint().controlled(self._place("index", index), controls))

    def _place(self, what: str, key: Any) -> int:
        if not isinstance(self.value, dict):
            return whole(what, key)
        if key not in self.value:
            raise ValueError(f"{what} must be one of {list(self.value)}, got {key!r}")
        return list(self.value).index(key)

    def _joint(self) -> _native.Estimate:
        lists = [
            list(x.values()) if isinstance(x, dict) else np.ravel(x).tolist()
            for x in (self.value, self.standard_error, self.correlation)
        ]
        return _native.Estimate.of(
            lists[0], lists[1], lists[2], self.degrees_of_freedom, self.warning, self._measured
        )

    def _single(self, found: _native.Estimate) -> "Estimate":
        return replace(
            self, **_statistics(found, lambda x: x[0]), tolerance_met=False, checkpoint=""
        )


class DoubtfulEstimate(ValueError):
    """The run ended with an error bar that cannot be trusted. The generator is unchanged."""

    def __init__(self, message: str, estimate: Estimate) -> None:
        super().__init__(message)
        self.estimate = estimate
        """What the run found. Pass it as `resume` to go on."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.estimate)


def _statistics(found: _native.Estimate, arranged: Callable[[Floats], Any]) -> dict[str, Any]:
    k = len(found.values)

    def pick(values: list[float]) -> Any:
        given = arranged(np.array(values))
        if isinstance(given, dict):
            return {name: float(x) for name, x in given.items()}
        return given if given.ndim else float(given)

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


@dataclass
class _Run:
    """Stands between the library and the user's callbacks."""

    integrand: Integrand | RecordedIntegrand
    progress: Callable[[Estimate], bool | None] | None
    domain: dict[str, Any] | None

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
        allow_doubtful: bool,
        device: Any,
    ) -> Any:
        gpu = gpu_named(device)
        if gpu is not None and not isinstance(self.integrand, RecordedIntegrand):
            raise ArgumentError("on a GPU, f must be a lanerng.formula")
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
            bool(allow_doubtful),
            gpu,
        )

    def result(self, found: _native.Estimate, doubt: str) -> Estimate:
        if doubt:
            raise DoubtfulEstimate(doubt, self.estimate(found))
        return self.estimate(found)

    def estimate(self, found: _native.Estimate) -> Estimate:
        return Estimate(
            samples=found.samples,
            tolerance_met=found.tolerance_met,
            cancelled=found.cancelled,
            chi_square_per_dof=found.chi_square_per_dof,
            checkpoint=found.save(),
            _domain=self.domain,
            **_statistics(found, self.integrand.arranged),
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
    allow_doubtful: bool = False,
    device: Any = None,
) -> Estimate:
    """The integral of f over a box, whose limits may be infinite.

    f gets an array of shape (dimensions, n), so x[0] is every point's first coordinate. It returns
    n values, or k rows of n for k integrals on the same points. If it returns a single number, or
    if a point's value depends on the other points, it is called for each point on its own, with
    n = 1, which is far slower. f may also be a lanerng.formula of one point, which is far faster.

    An error bar that cannot be trusted raises DoubtfulEstimate, unless `allow_doubtful` is set.

    `method` is "plain", "antithetic", "vegas" or "sobol". `progress` cancels by returning False.
    With device="cuda", a formula runs on a GPU, by any method but "vegas", and gives the same bits.
    """
    limits = limits_of(lower, upper)
    run = _Run(integrand_for(f, len(limits[0])), progress, {"lower": limits[0], "upper": limits[1]})
    tolerances = absolute_tolerance, relative_tolerance
    options = run.options(samples, tolerances, method, threads, resume, allow_doubtful, device)
    return run.result(*state_of(rng).integrate(run.integrand.batch, *limits, options))


def expectation(
    rng: Generator,
    f: Callable[[Floats], ArrayLike],
    variates: Sequence[Variate] | None = None,
    *,
    samples: int | None = None,
    absolute_tolerance: float = 0.0,
    relative_tolerance: float = 0.0,
    method: str = "plain",
    threads: int = 1,
    progress: Callable[[Estimate], bool | None] | None = None,
    resume: str | Estimate = "",
    allow_doubtful: bool = False,
    device: Any = None,
) -> Estimate:
    """The mean of f over independent variates, such as [lanerng.variates.normal(0, 1)] * 3.

    f and the keywords are those of integrate(). With no variates, f is a lanerng.formula that takes
    an rng, and with the plain method its samples are those of rng.simulate.
    """
    state = state_of(rng)
    if variates is not None:
        named, offsets = described(variates), offsets_of(variates)[:, None]
        run = _Run(integrand_for(f, len(offsets), offsets), progress, {"variates": tuple(variates)})
    elif isinstance(f, Formula):
        run = _Run(RecordedIntegrand(f._of_draws()), progress, None)
    else:
        raise ArgumentError(
            "give the variates, or a lanerng.formula of a function that takes an rng"
        )
    tolerances = absolute_tolerance, relative_tolerance
    options = run.options(samples, tolerances, method, threads, resume, allow_doubtful, device)
    if variates is None:
        return run.result(*state.mean_of(run.integrand.batch, options))
    return run.result(*state.expectation(run.integrand.batch, named, options))
