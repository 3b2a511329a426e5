"""A generator's seeding, streams and saving, and the call into the kernels."""

import secrets
from typing import Any, TypeVar

import numpy as np

from ._arguments import Options, Size, numbers, output, result, thread_count, whole
from ._native import State

Self = TypeVar("Self", bound="Piece")

# The types of number that the kernels take as they are, and how the other types become those.
_PLAIN = frozenset([float, int, np.float64])
_AS_PLAIN: dict[type, type] = {
    **dict.fromkeys([float, np.float64, np.float32, np.float16], float),
    **dict.fromkeys([int, *(np.dtype(code).type for code in np.typecodes["AllInteger"])], int),
}


class Piece:
    """A piece of an engine's sequence, and a place in it. Threads may share one."""

    __slots__ = ("_state",)

    def __init__(self, seed: int | None = None, engine: str = "mrg32k3a") -> None:
        """`seed` is from 0 to 2**64 - 1; None takes one from the system."""
        self._state = State.seeded(
            engine, secrets.randbits(64) if seed is None else whole("seed", seed)
        )

    @classmethod
    def _of(cls: type[Self], state: State) -> Self:
        made = object.__new__(cls)
        made._state = state
        return made

    @classmethod
    def from_r_seed(cls: type[Self], seed: int) -> Self:
        """R's state after RNGkind("L'Ecuyer-CMRG") and set.seed(seed)."""
        return cls._of(State.r_seeded(whole("seed", seed, -(2**31), 2**31 - 1)))

    @classmethod
    def load(cls: type[Self], text: str) -> Self:
        """From save(), from C++, or from the command's --save-state."""
        return cls._of(State.load(text))

    def save(self) -> str:
        return self._state.save()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).load, (self.save(),)

    def __repr__(self) -> str:
        return f"<lanerng.Generator on {self.engine}>"

    @property
    def engine(self) -> str:
        return self._state.engine()

    def remaining(self) -> int:
        """The draws left, or 2**64 - 1 if there are more."""
        return self._state.remaining()

    def discard(self, draws: int) -> None:
        self._state.discard(whole("draws", draws))

    def stream(self: Self, index: int) -> Self:
        """A new generator that overlaps no other stream. Stream 0 starts where this one did."""
        return self._of(self._state.stream(whole("index", index)))

    def substream(self: Self, index: int) -> Self:
        return self._of(self._state.substream(whole("index", index)))

    def segment(self: Self, index: int, length: int) -> Self:
        """Draws index * length up to (index + 1) * length, and no more."""
        return self._of(self._state.segment(whole("index", index), whole("length", length)))

    def _sample(
        self, name: str, kinds: str, values: tuple[Any, ...], size: Size, options: Options
    ) -> Any:
        """`values` are the C++ distribution's parameters, in order. Arrays broadcast."""
        for value in values:
            if type(value) not in _PLAIN:
                try:
                    values = tuple([_AS_PLAIN[type(each)](each) for each in values])
                except KeyError:
                    return self._broadcast(name, kinds, values, size, options)
                break
        if size is None and not options:
            state = self._state
            return (
                state.draw_real(name, values) if kinds == "f" else state.draw_integer(name, values)
            )
        out = output(size, options, kinds)
        self._state.fill(name, values, out, thread_count(options))
        return result(out, size, options)

    def _broadcast(
        self, name: str, kinds: str, values: tuple[Any, ...], size: Size, options: Options
    ) -> Any:
        arrays = [numbers(f"the parameters of {name}", value) for value in values]
        out = output(size, options, kinds, np.broadcast_shapes(*(array.shape for array in arrays)))
        flat = [a.item() if a.ndim == 0 else np.broadcast_to(a, out.shape).ravel() for a in arrays]
        self._state.fill(name, tuple(flat), out, thread_count(options))
        return result(out, size, options)
