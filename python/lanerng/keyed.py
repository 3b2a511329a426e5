"""Draws by address: the values of an id at a step, wherever and whenever they are asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self, SupportsIndex, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    ArgumentError,
    Array,
    Options,
    Output,
    Size,
    inputs,
    on_gpu,
    output,
    parameter,
    read_method,
    result,
    thread_count,
    whole,
)
from ._counts import Counts
from ._device_arrays import OnDevice
from ._integers import Integers
from ._native import Batch, State, Tape
from ._reals import Reals
from ._rows import Rows
from ._sampler import KINDS
from ._simulation import samples_of
from ._tensors import input_on_gpu, is_on_gpu
from .density import Tabled, table_from
from .discrete import Discrete, weights_of
from .formulas import Formula
from .generator import Generator


class KeyedBatch(Reals, Counts, Integers, Rows):
    """The addresses of many ids at one step. Keyed.at makes it.

    The methods are Generator's for single numbers, and the last axes of a result run over the ids.
    With no size, it has one value for each. Each call goes on from the one before.
    """

    __slots__ = ("_batch", "_gpu", "shape")

    def __init__(self, batch: Batch, shape: tuple[int, ...], gpu: int | None = None) -> None:
        self._batch = batch
        self._gpu = gpu
        self.shape = shape

    def __repr__(self) -> str:
        return f"<lanerng.KeyedBatch of ids with shape {self.shape}>"

    def __copy__(self) -> Self:
        return type(self)(self._batch.copy(), self.shape, self._gpu)

    def __deepcopy__(self, memo: Any) -> Self:
        return self.__copy__()

    def __reduce__(self) -> Any:
        raise TypeError("a KeyedBatch cannot be pickled: send the Keyed, the ids and the step")

    def _output(self, size: Size, options: Options, name: str, arrays: Sequence[Output]) -> Output:
        shapes = [array.shape for array in arrays if array.ndim != 0]
        shape = np.broadcast_shapes(self.shape, *shapes)
        out = output(size, self._placed(options), KINDS[name], shape)
        self._check_shape(out.shape)
        return out

    def _check_shape(self, shape: tuple[int, ...]) -> None:
        if shape[-len(self.shape) :] != self.shape:
            raise ValueError(
                f"the last axes run over the ids, so the shape must end with {self.shape}, "
                f"got {shape}"
            )

    def _placed(self, options: Options) -> Options:
        return options if self._gpu is None else on_gpu(self._gpu, options)

    def _source(self) -> Batch:
        return self._batch

    def _shape_for(self, rows: tuple[int, ...]) -> tuple[int, ...]:
        return np.broadcast_shapes(self.shape, rows)

    def dirichlet(self, alpha: ArrayLike, size: Size = None, **options: Unpack[Options]) -> Any:
        """The shares are the last axis, after those of the ids. Each id may have its own alphas."""
        return self._dirichlets(alpha, size, options)

    def choice(
        self,
        a: ArrayLike,
        size: Size = None,
        replace: bool = True,
        p: ArrayLike | Discrete | None = None,
        *,
        threads: int = 1,
    ) -> Any:
        """Items of `a`, or of range(a), with replacement. For a p for each id, use categorical."""
        if not replace:
            raise ValueError("a batch chooses with replacement; for one without, use at(one id)")
        items, weights = np.asarray(a), weights_of(p)
        count = whole("a", a, 1) if items.ndim == 0 else whole("the length of a", len(items), 1)
        if items.ndim != 0 and self._gpu is not None:
            raise ValueError("with ids on a GPU, a must be a number")
        if weights is None:
            places = self.integers(count, size=size, threads=threads)
        elif len(weights) != count:
            raise ValueError(f"p must have {count} weights, got {len(weights)}")
        else:
            table = p if isinstance(p, Discrete) else [weights]
            places = self._sample_table("discrete", table, size, {"threads": threads})
        return places if items.ndim == 0 else items.take(places, 0)

    def simulate(self, formula: Formula, size: Size = None, **options: Unpack[Options]) -> Any:
        """As Generator's, with a sample for each id."""
        threads = thread_count(options)

        def make(tape: Tape, out: Any, shape: tuple[int, ...], is_by_result: bool) -> None:
            self._check_shape(shape)
            self._batch.simulate(tape, out, threads, None, is_by_result)

        return samples_of(formula, size, self._placed(options), make, self.shape)

    def _sample(self, name: str, values: tuple[Any, ...], size: Size, options: Options) -> Any:
        arrays, options = inputs(f"the parameters of {name}", values, options)
        by_inversion, options = read_method(options)
        out = self._output(size, options, name, arrays)
        given, threads = tuple(parameter(array, out) for array in arrays), thread_count(options)
        if isinstance(out, OnDevice) and any(isinstance(each, OnDevice) for each in given):
            self._batch.fill_each_on_gpu(name, given, out, by_inversion)
        else:
            self._batch.fill(name, given, out, threads, None, by_inversion)
        return result(out, size, options)

    def _sample_table(self, name: str, arrays: Tabled, size: Size, options: Options) -> Any:
        options = read_method(options)[1]
        out = self._output(size, options, name, ())
        self._batch.fill_from(table_from(name, arrays), out, thread_count(options))
        return result(out, size, options)


@dataclass(frozen=True)
class Keyed:
    """Gives each id, at each step, draws of its own. It has no state to keep.

    The seed and an id are from 0 to 2**64 - 1, a purpose from 0 to 255, and a step below 2**40.
    """

    seed: int
    purpose: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "seed", whole("seed", self.seed))
        object.__setattr__(self, "purpose", whole("purpose", self.purpose, high=255))

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this if the package is not installed, and so has no entry point."""
        from ._numba import KEYED

        return KEYED

    @overload
    def at(self, ids: Array | Sequence[Any], step: SupportsIndex) -> KeyedBatch: ...  # type: ignore[overload-overlap]
    @overload
    def at(self, ids: SupportsIndex, step: SupportsIndex) -> Generator: ...
    def at(self, ids: Any, step: SupportsIndex) -> Generator | KeyedBatch:
        """A Generator for one id, or a batch for an array of them, in any order.

        If the ids are a tensor on a GPU, the batch makes its values there.
        """
        when = whole("step", step, high=2**40 - 1)
        if is_on_gpu(ids):
            listed = input_on_gpu("ids", ids)
            if listed.dtype.kind not in "iu" or listed.ndim == 0:
                raise ArgumentError("ids on a GPU must be an array of an integer type")
            batch = Batch.at_on_gpu(self.seed, self.purpose, listed, when)
            return KeyedBatch(batch, listed.shape, listed.device)
        array = _ids(ids)
        if array.ndim == 0:
            return Generator._of(
                State.at(self.seed, self.purpose, whole("an id", int(array)), when)
            )
        return KeyedBatch(Batch.at(self.seed, self.purpose, array, when), array.shape)


def _ids(given: Any) -> Array:
    if np.ma.is_masked(given):
        raise ValueError("some ids are masked: give only the others, as from compressed()")
    array = np.asarray(given)
    if array.dtype.kind == "b":
        raise ArgumentError("ids must be whole numbers, and not a mask")
    if array.dtype.kind in "iu":
        return np.require(array, array.dtype.kind + "8", ["C", "A"])
    # NumPy makes floats of a list that mixes large integers with others, so read the list itself.
    items = np.asarray(given, object)
    limit = 2 ** (np.finfo(array.dtype).nmant + 1) if array.dtype.kind == "f" else 2**53
    if any(isinstance(item, float | np.floating) and item >= limit for item in items.flat):
        raise ValueError(f"a float cannot tell ids apart from {limit} up: give them as integers")
    return np.array([whole("an id", item) for item in items.flat], np.uint64).reshape(items.shape)
