"""The rng that a formula's function is given."""

from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Options, Size, covariance, read_method, shape_of, whole
from ._counts import Counts
from ._reals import Reals
from ._stand_ins import FormulaError, Kind, Real, node_of, objects, stand_ins, take
from .density import Tabled, table_from
from .discrete import Discrete, weights_of


def _parameter(value: Any) -> Any:
    return int(value) if isinstance(value, int | np.integer) else node_of(value)


def _by_inversion(options: Options) -> bool:
    by_inversion, others = read_method(options)
    if others:
        raise FormulaError(
            f"a draw in a formula takes no {next(iter(others))}: give that to simulate"
        )
    return by_inversion


def _repeated(draw: Any, shape: tuple[int, ...], *values: Any) -> Any:
    made = np.empty(shape, object)
    arrays = [np.broadcast_to(objects(value), shape) for value in values]
    for place in np.ndindex(shape):
        made[place] = draw(*(array[place] for array in arrays))
    return stand_ins(made)


class Draws(Reals, Counts):
    """One sample's generator. Its methods are Generator's, and give stand-ins.

    A parameter may be a stand-in too. With a size, or array parameters, they give an array of them.
    """

    __slots__ = ("_draws",)

    def __init__(self, draws: _native.Draws) -> None:
        self._draws = draws

    def _sample(self, name: str, values: tuple[Any, ...], size: Size, options: Options) -> Any:
        by_inversion = bool(options) and _by_inversion(options)

        def draw(*each: Any) -> Real:
            if by_inversion and any(type(value) is Real for value in each):
                raise FormulaError("method='inversion' needs parameters that are plain numbers")
            node = self._draws.draw(name, tuple(map(_parameter, each)), by_inversion)
            return Real(node, Kind.BIT if name == "bernoulli" else Kind.NUMBER)

        if size is None and all(type(value) in (float, int, Real) for value in values):
            return draw(*values)
        shapes = [objects(value).shape for value in values]
        return _repeated(
            draw, np.broadcast_shapes(*shapes) if size is None else shape_of(size), *values
        )

    def _sample_table(self, name: str, arrays: Tabled, size: Size, options: Options) -> Any:
        _by_inversion(options)
        table = table_from(name, arrays)
        return _repeated(lambda: Real(self._draws.draw_from(table)), shape_of(size))

    def weibull(self, a: Any, size: Size = None, **options: Any) -> Any:
        return self._sample("weibull", (a, 1.0), size, {**options})  # type: ignore[typeddict-item]

    def equilikely(self, low: Any, high: Any, size: Size = None, **options: Any) -> Any:
        return self._sample("equilikely", (low, high), size, {**options})  # type: ignore[typeddict-item]

    def integers(
        self, low: Any, high: Any = None, size: Size = None, *, endpoint: bool = False
    ) -> Any:
        low, high = (0, low) if high is None else (low, high)
        last = high if endpoint else stand_ins(objects(high) - 1)
        return self._sample("integers", (low, last), size, {})

    def choice(self, a: Any, size: Size = None, *, p: ArrayLike | Discrete | None = None) -> Any:
        """With replacement, from numbers or from range(a)."""
        items = objects(a)
        count = whole("a", a, 1) if items.ndim == 0 else len(items)
        if (weights := weights_of(p)) is None:
            places = self.integers(count, size=size)
        elif len(weights) != count:
            raise ValueError(f"p must have {count} weights, got {len(weights)}")
        else:
            places = self._sample_table("discrete", [weights], size, {})
        return places if items.ndim == 0 else take(items, places, 0)

    def multivariate_normal(self, mean: ArrayLike, cov: ArrayLike, size: Size = None) -> Any:
        """The mean and the covariance are numbers. Its factor has the same bits everywhere."""
        centre, flat = covariance(mean, cov)
        made = np.empty((*shape_of(size), len(centre)), object)
        for place in np.ndindex(made.shape[:-1]):
            made[place] = [Real(node) for node in self._draws.draw_normals(centre, flat)]
        return stand_ins(made)

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(
            f"the rng of a formula has no {name}: it has every distribution of single numbers, "
            "choice and multivariate_normal"
        )
