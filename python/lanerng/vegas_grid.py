"""What a VEGAS run has learnt, as a source of points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arguments import ArgumentError, Array, reals, thread_count, whole
from ._integrands import integrand_for, limits_of, state_of
from .generator import Generator
from .variate import Variate, described, offsets_of


@dataclass(frozen=True)
class Events:
    points: Array = field(repr=False)
    """Of shape (dimensions, n), with equal weights, and a density in proportion to f."""
    efficiency: float
    """The share of the trials that were accepted."""
    excess: float
    """The share of the integral that lay above the bound. So much is missing from the points."""
    bound: float
    """On the weight times f."""


class VegasGrid:
    """`estimate.grid` is one. No result depends on the threads."""

    def __init__(
        self,
        checkpoint: str,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        variates: Sequence[Variate] | None = None,
    ) -> None:
        """From the checkpoint of a VEGAS run, and either that run's limits or its variates."""
        self._arguments = checkpoint, lower, upper, variates
        self._offsets: Any = 0
        if variates is not None and lower is None and upper is None:
            self._grid = _native.Grid.of_variates(checkpoint, described(variates))
            self._offsets = offsets_of(variates)[:, None]
        elif variates is None and lower is not None and upper is not None:
            self._grid = _native.Grid.of_box(checkpoint, *limits_of(lower, upper))
        else:
            raise ArgumentError("give either lower and upper, or variates")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments

    @property
    def dimensions(self) -> int:
        return self._grid.dimensions()

    def _rows(self, points: Array) -> Array:
        rows = points.reshape(-1, self.dimensions).T
        rows += self._offsets
        return rows

    def sample(self, rng: Generator, n: int, *, threads: int = 1) -> tuple[Array, Array]:
        """Points x of shape (dimensions, n), and weights w. The mean of w f(x) is f's integral."""
        count = whole("n", n)
        points, weights = self._grid.sample(
            state_of(rng), count, thread_count({"threads": threads})
        )
        return self._rows(points), weights

    def events(
        self,
        rng: Generator,
        f: Callable[[Array], ArrayLike],
        n: int,
        *,
        bound: float | None = None,
        threads: int = 1,
    ) -> Events:
        """n points of equal weight. With no bound, they have the law of f, or it fails."""
        limit = 0.0 if bound is None else reals("bound", bound, 0)[0]
        if bound is not None and not limit > 0:
            raise ValueError(f"bound must be above 0, got {bound!r}")
        batch = integrand_for(f, self.dimensions, self._offsets).batch
        points, *figures = self._grid.events(
            state_of(rng), batch, whole("n", n), limit, thread_count({"threads": threads})
        )
        return Events(self._rows(points), *figures)
