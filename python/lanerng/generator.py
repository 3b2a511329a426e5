"""NumPy's Generator, on lanerng's kernels."""

import builtins
from typing import Any, Unpack

import numpy as np

from ._arguments import Array, Options, Size, thread_count, whole
from ._counts import Counts
from ._orders import Orders
from ._parts import read_part
from ._reals import Reals
from ._seeds import NUMPYS, drawn_seed
from ._simulation import samples_of
from ._vectors import Vectors
from .bit_generator import own_bit_generator
from .formulas import Formula

_LITTLE_WORD = np.dtype("<u4")


class Generator(Reals, Counts, Vectors, Orders):
    """A numpy.random.Generator whose methods have the bits of the C++ library.

    A method gives one number, or an array if it has a `size`, an `out` or array parameters. Most
    take `dtype`, `out`, `device` and `threads` (0 is one for each core). The last two never change
    a bit. With `part`, such as np.s_[2:5], it makes only that part of an array of that `size`. Bad
    input raises ValueError, and leaves the generator as it was.
    """

    __slots__ = ()

    def simulate(self, formula: Formula, size: Size = None, **options: Unpack[Options]) -> Any:
        """Samples of a lanerng.formula that takes an rng. Each takes four draws of this generator.

        Several results are the last axis, or a dict of columns if they have names.
        """
        part, size, options = read_part(size, options)
        threads = thread_count(options)
        return samples_of(
            formula,
            size,
            options,
            lambda tape, out, _, by_result: self._state.simulate(
                tape, out, threads, part, by_result
            ),
        )

    def bytes(self, length: int) -> builtins.bytes:
        count = whole("length", length)
        words: Array = self._sample("bits", (), (count + 3) // 4, {"dtype": np.uint32})
        return words.astype(_LITTLE_WORD, copy=False).tobytes()[:count]


def default_rng(seed: Any = None) -> Generator:
    """Generator(seed), for any seed that NumPy's default_rng takes.

    A lanerng.Generator is returned as it is, and a lanerng.BitGenerator keeps its engine. One of
    NumPy's own generators is asked for a seed, and so moves on.
    """
    if isinstance(seed, Generator):
        return seed
    if own_bit_generator(seed) is not None:
        return Generator(seed)
    return Generator(drawn_seed(seed, 16) if isinstance(seed, NUMPYS) else seed)
