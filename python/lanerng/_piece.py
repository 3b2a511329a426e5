"""A generator's seeding, streams and saving, and the call into the kernels."""

from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ._arguments import (
    Options,
    Size,
    inputs,
    output,
    parameter,
    read_method,
    result,
    thread_count,
    whole,
)
from ._device_arrays import OnDevice
from ._native import State, sample
from ._parts import read_part
from ._sampler import KINDS, Sampler
from ._seeds import family_of, seeds_of_family
from .bit_generator import BitGenerator, bit_generator_for
from .density import Tabled, table_from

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


class Piece(Sampler, NumPyGenerator):
    """A piece of an engine's sequence, and a place in it. Threads may share one."""

    __slots__ = ("_quickly", "_state")

    def __init__(self, seed: Any = None, engine: str | None = None) -> None:
        """`seed` is a whole number, a list of them, or a SeedSequence.

        None takes a seed from the system, and a fresh one in each forked process. A number below
        2**64 gives the values of C++. The default engine is xoshiro-32.

        Given a lanerng.BitGenerator or Generator, the two share one place in one sequence.
        """
        bits = bit_generator_for(seed, engine)
        NumPyGenerator.__init__(self, bits)
        self._state = bits._state
        self._quickly = bits._state.quickly  # type: ignore[method-assign]

    @classmethod
    def _of(cls, state: State, seeds: Any = None) -> Self:
        made = cls.__new__(cls)
        Piece.__init__(made, BitGenerator._of(state, seeds))
        return made

    @classmethod
    def from_r_seed(cls, seed: int) -> Self:
        """R's state after RNGkind("L'Ecuyer-CMRG") and set.seed(seed)."""
        return cls._of(State.r_seeded(whole("seed", seed, -(2**31), 2**31 - 1)))

    @classmethod
    def load(cls, text: str) -> Self:
        """From save(), from C++, or from the command's --save-state."""
        state, family = State.load(text)
        return cls._of(state, seeds_of_family(family))

    def save(self) -> str:
        """One line of text. Once spawn() has been called, it also says how that goes on."""
        return self._state.save(family_of(self.bit_generator.seed_seq))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).load, (self._state.save(),), self.bit_generator.seed_seq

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
        """The draws before the end or the next child, or 2**64 - 1 if there are more."""
        return self._state.remaining()

    def discard(self, draws: int) -> None:
        """A draw is what one float64 of random() takes."""
        self._state.discard(whole("draws", draws))

    def stream(self, index: int) -> Self:
        """A new generator that overlaps no other stream.

        Stream 0 starts where this generator did, so only one of the two may draw.
        """
        return self._of(self._state.stream(whole("index", index)))

    def substream(self, index: int) -> Self:
        return self._of(self._state.substream(whole("index", index)))

    def segment(self, index: int, length: int) -> Self:
        """Draws index * length up to (index + 1) * length, and no more."""
        return self._of(self._state.segment(whole("index", index), whole("length", length)))

    _sample = sample  # It calls the next method if the compiled module cannot do all the work.

    def _sample_with_checks(
        self, name: str, values: tuple[Any, ...], size: Size, options: Options
    ) -> Any:
        if any(type(value) in _AS_PLAIN for value in values):
            plain = tuple(_AS_PLAIN[type(v)](v) if type(v) in _AS_PLAIN else v for v in values)
            return self._sample(name, plain, size, options)
        arrays, options = inputs(f"the parameters of {name}", values, options)
        shapes = [a.shape for a in arrays if a.ndim != 0 or isinstance(a, OnDevice)]
        by_inversion, options = read_method(options)
        part, size, options = read_part(size, options)
        if part is not None and shapes:
            raise ValueError(
                "with part, the parameters must be single numbers; move and scale the result, or "
                "use Keyed"
            )
        out = output(
            size,
            options,
            KINDS[name],
            np.broadcast_shapes(*shapes) if shapes else (),
            any_order=part is None,
        )
        given = [parameter(array, out) for array in arrays]
        threads = thread_count(options)
        if isinstance(out, OnDevice) and shapes:
            self._state.fill_each_on_gpu(name, tuple(given), out, by_inversion)
        elif isinstance(out, OnDevice) or out.flags.c_contiguous:
            self._state.fill(name, tuple(given), out, threads, part, by_inversion)
        else:  # As in NumPy, the values follow the order of memory.
            turned = [np.broadcast_to(a, out.shape).T if np.ndim(a) else a for a in given]
            self._state.fill(name, tuple(turned), out.T, threads, None, by_inversion)
        return result(out, size, options)

    def _sample_table(self, name: str, arrays: Tabled, size: Size, options: Options) -> Any:
        table = table_from(name, arrays)
        found = None if options else self._state.from_table(table, size)
        if found is not None:
            return found
        part, size, options = read_part(size, read_method(options)[1])
        out = output(size, options, KINDS[name])
        self._state.fill_from(table, out, thread_count(options), part)
        return result(out, size, options)
