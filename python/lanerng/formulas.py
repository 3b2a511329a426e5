"""A function of yours, recorded and then run in the library's lanes."""

import math
import pickle
import random
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, update_wrapper
from types import FunctionType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import ArgumentError, Array, Output, numbers, thread_count
from ._device_arrays import DeviceArray, OnDevice, beside
from ._draws import Draws
from ._stand_ins import FormulaError, Real, elementwise, has_stand_ins, node_of, objects, stand_ins
from ._tensors import input_on_gpu, is_on_gpu


@dataclass(frozen=True)
class Recorded:
    tape: _native.Tape
    shape: tuple[int, ...]
    """Of one sample's results."""
    names: tuple[Any, ...] | None
    """Theirs, if the function gave a dict."""

    def arranged(self, rows: Array) -> Any:
        """From an array whose first axis runs over the results."""
        if self.names is not None:
            return {name: row[()] for name, row in zip(self.names, rows, strict=True)}
        return rows.reshape(self.shape + rows.shape[1:])[()]

    def arranged_on_gpu(self, rows: DeviceArray, shape: tuple[int, ...]) -> Any:
        """The same, where each result has that shape."""
        if self.names is None:
            return rows._part(0, self.shape + shape)
        return {name: rows._part(j * math.prod(shape), shape) for j, name in enumerate(self.names)}


def _outside_states(function: Any) -> bytes:
    """Those of the global generators, and of any that the function names."""
    named = []
    if isinstance(function, FunctionType):
        named = [function.__globals__.get(name) for name in function.__code__.co_names]
        for cell in function.__closure__ or ():
            with suppress(ValueError):
                named.append(cell.cell_contents)
    states: list[Any] = [np.random.get_state(legacy=False), hash(random.getstate())]
    for each in named:
        if isinstance(each, np.random.Generator):
            states.append(each.bit_generator.state)
        elif isinstance(each, np.random.RandomState):
            states.append(each.get_state())
        elif type(each) is random.Random:
            states.append(hash(each.getstate()))
    return pickle.dumps(states)


class Formula:
    """What lanerng.formula gives. docs/formulas.md is its manual."""

    def __init__(self, function: Callable[..., Any]) -> None:
        if not callable(function):
            raise ArgumentError(f"a formula is made from a function, got {function!r}")
        self._function: Any = function._function if isinstance(function, Formula) else function
        update_wrapper(self, self._function, updated=())

    def __repr__(self) -> str:
        return f"<lanerng.Formula {getattr(self, '__name__', self._function)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """As a decorator it has taken its function's name, so pickle needs another for that."""
        own = self._function
        module = sys.modules.get(getattr(own, "__module__", ""))
        if getattr(module, getattr(own, "__qualname__", ""), None) is self:
            own.__qualname__ += "._function"
        return Formula, (own,)

    def _record(self, inputs: int, arguments: Callable[[Draws, list[Real]], Any]) -> Recorded:
        """The function is called with arguments(rng, x), where x has a stand-in for each input."""
        layouts: list[tuple[Any, Any]] = []

        def run(draws: _native.Draws, nodes: list[_native.Node]) -> list[Any]:
            given = self._function(*arguments(Draws(draws), [Real(node) for node in nodes]))
            if given is None:
                raise FormulaError("the formula's function returned nothing")
            is_named = isinstance(given, Mapping)
            values = objects(list(given.values()) if is_named else given)
            if is_named and values.ndim != 1:
                raise FormulaError("each value of a formula's dict must be one number")
            layouts.append((values.shape, tuple(given) if is_named else None))
            return [node_of(value) for value in values.flat]

        # Two tapes may agree by chance, as after `if np.random.random() < 0.01`. Another thread may
        # be using those generators too, so one change of theirs proves nothing.
        for _ in range(5):
            before = _outside_states(self._function)
            tape = _native.Tape.record(run, inputs)
            if _outside_states(self._function) == before:
                return Recorded(tape, *layouts[-1])
        raise FormulaError(
            "the formula's function draws from another generator. It is recorded once for all the "
            "samples, so take every random value from the rng that the function is given"
        )

    def _of_draws(self) -> Recorded:
        return self._record(0, lambda rng, _: [rng])

    def _of_point(self, dimensions: int, offsets: Any = 0) -> Recorded:
        def point(_: Draws, x: list[Real]) -> Any:
            moves = np.broadcast_to(np.ravel(offsets), dimensions)
            return [stand_ins(objects([a + b if b else a for a, b in zip(x, moves, strict=True)]))]

        return self._record(dimensions, point)

    def _of_numbers(self, count: int) -> Recorded:
        return self._record(count, lambda _, x: x)

    def __call__(self, *arrays: Any, threads: int = 1) -> Any:
        """The function of each element, with NumPy's broadcasting. Several results are rows.

        With a tensor on a GPU, it runs there. Inside another formula, it only calls its function.
        """
        if any(isinstance(x, Draws) or has_stand_ins(x) for x in arrays):
            return self._function(*arrays)
        if not arrays:
            raise ArgumentError("give the formula arrays; for its samples, use rng.simulate")
        given = [_floats(x) for x in arrays]
        return _evaluated(self._of_numbers(len(given)), given, threads)

    def at(self, points: ArrayLike, *, threads: int = 1) -> Any:
        """For a function of a point x: its values where points[j] has each coordinate j."""
        rows = _floats(points)
        if rows.ndim == 0 or rows.shape[0] == 0:
            raise ValueError("points must have a row for each coordinate")
        given: list[Output] = [
            rows.row(j) if isinstance(rows, OnDevice) else rows[j] for j in range(rows.shape[0])
        ]
        return _evaluated(self._of_point(len(given)), given, threads)


def _floats(values: Any) -> Output:
    if is_on_gpu(values):
        return input_on_gpu("the arguments of a formula", values)
    if np.ma.is_masked(values):
        raise ValueError("some values are masked: give only the others, or fill them")
    return np.asarray(numbers("the arguments of a formula", values), float)


def _evaluated(recorded: Recorded, given: list[Any], threads: int) -> Any:
    shape = np.broadcast_shapes(*(x.shape for x in given))
    for x in given:
        if isinstance(x, OnDevice):
            made = DeviceArray((math.prod(recorded.shape), *shape), np.dtype(float), x.device)
            out = made._values()
            _native.evaluate_on_gpu(recorded.tape, [beside(out, each) for each in given], out)
            return recorded.arranged_on_gpu(made, shape)
    flat = [np.ravel(x if x.size == 1 else np.broadcast_to(x, shape)) for x in given]
    rows = np.empty((int(np.prod(recorded.shape)), *shape))
    recorded.tape.evaluate(flat, rows, thread_count({"threads": threads}))
    return recorded.arranged(rows)


def formula(function: Callable[..., Any]) -> Formula:
    """Makes a function run in SIMD lanes, with the same bits on every machine.

    The function describes one sample. It takes an rng, for simulate and expectation; or a point,
    for integrate; or numbers, to be called on arrays. It returns a number, a list or a dict.
    """
    return Formula(function)


@cache
def _operation(name: str, operands: int) -> Recorded:
    return Formula(lambda *x: elementwise(name, *x))._of_numbers(operands)


def _of_anything(name: str, *operands: Any) -> Any:
    if any(map(has_stand_ins, operands)):
        return elementwise(name, *operands)
    return _evaluated(_operation(name, len(operands)), [_floats(x) for x in operands], 1)


def fma(a: Any, b: Any, c: Any) -> Any:
    """a * b + c, rounded once. This and the next two take stand-ins, or numbers."""
    return _of_anything("fma", a, b, c)


def normal_cdf(x: Any) -> Any:
    return _of_anything("ndtr", x)


def normal_quantile(u: Any) -> Any:
    return _of_anything("ndtri", u)
