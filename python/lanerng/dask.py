"""Dask arrays whose values do not depend on their chunks. It needs dask[array]."""

import copy
import inspect
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import dask.array as da
import numpy as np

from . import generator
from ._arguments import Array, shape_of
from ._counts import Counts
from ._integers import Integers
from ._reals import Reals
from .keyed import Keyed

# Each method, and how many of its parameters' last axes are not broadcast to the values.
_ROW_AXES = {"categorical": 1, "dirichlet": 1}
_WHOLE = {"density", "discrete", "empirical", "simulate", "multivariate_normal"}
_OTHERS = {"choice", *_ROW_AXES, *_WHOLE}
_NAMES = {n for kind in (Reals, Counts, Integers) for n in vars(kind) if n[0] != "_"} | _OTHERS


def _place_of(block_info: Any) -> list[tuple[int, int]]:
    return list(block_info[None]["array-location"])


def _part(rng: Any, name: str, shape: Any, arguments: Any, block_info: Any = None) -> Any:
    part = tuple(slice(*ends) for ends in _place_of(block_info)[: len(shape)])
    return getattr(copy.copy(rng), name)(size=shape, part=part, **arguments)


def _by_ids(
    noise: Keyed,
    name: str,
    shape: Any,
    arguments: Any,
    names: Any,
    *blocks: Array,
    block_info: Any = None,
) -> Any:
    places = [np.arange(*ends) for ends in _place_of(block_info)[: len(shape)]]
    ids = np.ravel_multi_index(np.ix_(*places), shape)
    return getattr(noise.at(ids, 0), name)(**arguments, **dict(zip(names, blocks, strict=True)))


class Generator:
    """It has lanerng.Generator's methods, but each takes `chunks` and gives a Dask array.

    Where lanerng.Generator takes `part`, the array is the one that it would give. Otherwise, as
    with array parameters or a gamma, each element is an id of a Keyed whose seed is the next value
    of integers(2**64). Either way, each call moves the generator on at once.
    """

    def __init__(self, seed: Any = None) -> None:
        self.rng = generator.default_rng(seed)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *_NAMES})

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in _NAMES:
            raise AttributeError(f"lanerng.dask.Generator has no {name}")
        return partial(self._array, name)

    def _array(self, name: str, *given: Any, chunks: Any = "auto", **keywords: Any) -> Any:
        bound = inspect.signature(getattr(self.rng, name)).bind(*given, **keywords).arguments
        arguments = {**bound.pop("options", {}), **bound}
        if unwanted := {"out", "part", "device"} & arguments.keys():
            raise TypeError(f"a Dask array takes no {unwanted.pop()}")
        size = arguments.pop("size", None)
        row_axes = _ROW_AXES.get(name, 0)
        varying = {
            key: da.asarray(arguments.pop(key))
            for key, value in list(arguments.items())
            if name not in {"choice", *_WHOLE} and key != "dtype" and np.ndim(value) > row_axes
        }
        shapes = [x.shape[: x.ndim - row_axes] for x in varying.values()]
        shape = np.broadcast_shapes(*shapes) if size is None else shape_of(size)
        if not shape or math.prod(shape) >= 2**63:
            raise ValueError(
                "a Dask array needs a size, or array parameters, and under 2**63 values"
            )

        # One value on a copy checks the arguments, and shows the type and any axes of a value.
        trial = {key: np.ones(x.shape[x.ndim - row_axes :], x.dtype) for key, x in varying.items()}
        example = self._example(name, arguments, trial)
        axes = da.core.normalize_chunks(chunks, shape, dtype=example.dtype)
        layout = {
            "chunks": axes + tuple((n,) for n in example.shape[1:]),
            "meta": np.empty((0,) * (len(shape) + example.ndim - 1), example.dtype),
        }

        if not varying and (start := self._pass_over(name, shape, arguments)) is not None:
            return da.map_blocks(partial(_part, start, name, shape, arguments), **layout)
        arrays = [
            da.broadcast_to(x, shape + x.shape[x.ndim - row_axes :]).rechunk(
                axes + (-1,) * row_axes
            )
            for x in varying.values()
        ]
        noise = Keyed(int(self.rng.integers(2**64, dtype=np.uint64)))
        make = partial(_by_ids, noise, name, shape, arguments, tuple(varying))
        if arrays and name == "categorical":
            layout["drop_axis"] = len(shape)
        return da.map_blocks(make, *arrays, **layout)

    def _example(self, name: str, arguments: Any, trial: Any) -> Array:
        """Array parameters are not known yet, so with those it makes no value."""
        empty = {key: x[None][:0] for key, x in trial.items()}
        found = getattr(generator.Generator(0), name)(size=0 if trial else 1, **arguments, **empty)
        if not isinstance(found, np.ndarray):
            raise TypeError("a Dask array cannot hold named results: return a list")
        return found

    def _pass_over(self, name: str, shape: Any, arguments: Any) -> generator.Generator | None:
        """Moves past the whole array and gives a copy from before, unless it has no parts."""
        if name in ("choice", "categorical"):
            return None
        start = copy.copy(self.rng)
        try:
            getattr(self.rng, name)(size=shape, part=slice(0, 0), **arguments)
        except ValueError as error:
            if "rejects some draws" not in str(error):
                raise
            return None
        return start


def default_rng(seed: Any = None) -> Generator:
    """For any seed that lanerng.default_rng takes, or for one of its generators."""
    return Generator(seed)
