"""A generator's seeding, streams and saving, and the call into the kernels."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ._arguments import Array, Options, Size, numbers, output, result, thread_count, whole
from ._native import SegmentExhausted, State
from ._sampler import Sampler
from .bit_generator import BitGenerator

if TYPE_CHECKING:  # Our methods take more than NumPy's stubs say that theirs do.

    class NumPyGenerator:
        bit_generator: BitGenerator

        def __init__(self, bit_generator: BitGenerator) -> None: ...
else:
    NumPyGenerator = np.random.Generator

_AS_PLAIN: dict[type, type] = {
    **dict.fromkeys([np.float32, np.float16], float),
    **dict.fromkeys([np.dtype(code).type for code in np.typecodes["AllInteger"]], int),
}

# NumPy takes 0 for these parameters, where C++ does not. It gives the location, or else 0.
_MAY_BE_ZERO = {
    **dict.fromkeys(["exponential", "rayleigh", "weibull"], (0,)),
    **dict.fromkeys(["cauchy", "gumbel", "laplace", "logistic"], (1,)),
    "gamma": (0, 1),
}


class Piece(Sampler, NumPyGenerator):
    """A piece of an engine's sequence, and a place in it. Threads may share one."""

    __slots__ = ("_quickly", "_state")

    def __init__(self, seed: Any = None, engine: str = "mrg32k3a") -> None:
        """`seed` is a whole number, a list of them, a SeedSequence or a lanerng.BitGenerator.

        None takes one from the system. A number below 2**64 gives the values of C++'s from_seed.
        """
        bits = seed if isinstance(seed, BitGenerator) else BitGenerator(seed, engine)
        NumPyGenerator.__init__(self, bits)
        self._state = bits._state
        self._quickly = bits._state.quickly  # type: ignore[method-assign]

    @classmethod
    def _of(cls, state: State) -> Self:
        made = cls.__new__(cls)
        Piece.__init__(made, BitGenerator._of(state))
        return made

    @classmethod
    def from_r_seed(cls, seed: int) -> Self:
        """R's state after RNGkind("L'Ecuyer-CMRG") and set.seed(seed)."""
        return cls._of(State.r_seeded(whole("seed", seed, -(2**31), 2**31 - 1)))

    @classmethod
    def load(cls, text: str) -> Self:
        """From save(), from C++, or from the command's --save-state."""
        return cls._of(State.load(text))

    def save(self) -> str:
        return self._state.save()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).load, (self.save(),), self.bit_generator.seed_seq

    def __setstate__(self, seeds: Any) -> None:
        """So that a copy does not spawn the children that this one already has."""
        Piece.__init__(self, BitGenerator._of(self._state, seeds))

    def spawn(self, n_children: int) -> list[Self]:
        """New, independent generators, seeded as NumPy's children are. Each call gives others."""
        return [type(self)(child) for child in self.bit_generator.spawn(n_children)]

    def __repr__(self) -> str:
        return f"<lanerng.Generator on {self.engine}>"

    __str__ = __repr__

    @property
    def engine(self) -> str:
        return self._state.engine()

    def remaining(self) -> int:
        """The draws left, or 2**64 - 1 if there are more."""
        return self._state.remaining()

    def discard(self, draws: int) -> None:
        self._state.discard(whole("draws", draws))

    def stream(self, index: int) -> Self:
        """A new generator that overlaps no other stream. Stream 0 starts where this one did."""
        return self._of(self._state.stream(whole("index", index)))

    def substream(self, index: int) -> Self:
        return self._of(self._state.substream(whole("index", index)))

    def segment(self, index: int, length: int) -> Self:
        """Draws index * length up to (index + 1) * length, and no more."""
        return self._of(self._state.segment(whole("index", index), whole("length", length)))

    def _sample(
        self, name: str, kinds: str, values: tuple[Any, ...], size: Size, options: Options
    ) -> Any:
        try:
            if not options:
                found = self._quickly(name, values, size, None)
            elif len(options) == 1 and "out" in options:
                found = self._quickly(name, values, size, options["out"])
            else:
                found = None
            if found is not None:
                return found
            if any(type(value) in _AS_PLAIN for value in values):
                plain = tuple(_AS_PLAIN[type(v)](v) if type(v) in _AS_PLAIN else v for v in values)
                return self._sample(name, kinds, plain, size, options)
            return self._broadcast(name, kinds, values, size, options)
        except ValueError as error:
            if name not in _MAY_BE_ZERO or isinstance(error, SegmentExhausted | TypeError):
                raise
        return self._with_zeros(name, values, size, options)

    def _broadcast(
        self, name: str, kinds: str, values: tuple[Any, ...], size: Size, options: Options
    ) -> Any:
        arrays = [numbers(f"the parameters of {name}", value) for value in values]
        shapes = [array.shape for array in arrays if array.ndim != 0]
        out = output(
            size, options, kinds, np.broadcast_shapes(*shapes) if shapes else (), any_order=True
        )
        order: Any = "C" if out.flags.c_contiguous else "F"
        flat = [
            a.item() if a.ndim == 0 else np.broadcast_to(a, out.shape).ravel(order) for a in arrays
        ]
        self._state.fill(name, tuple(flat), out if order == "C" else out.T, thread_count(options))
        return result(out, size, options)

    def _with_zeros(self, name: str, values: tuple[Any, ...], size: Size, options: Options) -> Any:
        """A parameter of 0 takes the draws that 1 would, and its value is then replaced."""
        arrays = [numbers(f"the parameters of {name}", value) for value in values]
        is_constant: Any = False
        for place in _MAY_BE_ZERO[name]:
            is_zero = (arrays[place] == 0) & ~np.signbit(arrays[place])
            arrays[place] = np.where(is_zero, 1, arrays[place])
            is_constant = is_constant | is_zero
        out = np.asarray(self._broadcast(name, "f", tuple(arrays), size, options))
        np.copyto(out, 0 if 0 in _MAY_BE_ZERO[name] else arrays[0], where=is_constant)
        return result(out, size, options)

    def _sample_table(
        self, name: str, kinds: str, arrays: Sequence[Array], size: Size, options: Options
    ) -> Any:
        out = output(size, options, kinds)
        self._state.fill_from_arrays(name, arrays, out, thread_count(options))
        return result(out, size, options)
