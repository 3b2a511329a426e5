"""NumPy's Generator, on lanerng's kernels."""

from ._counts import Counts
from ._orders import Orders
from ._reals import Reals
from ._vectors import Vectors


class Generator(Reals, Counts, Vectors, Orders):
    """A numpy.random.Generator whose methods have the bits of the C++ library.

    A method gives one number, or an array if it has a `size`, an `out` or array parameters. Most
    take `dtype`, `out`, `device` and `threads` (0 is one for each core). The last two never change
    a bit. Bad input raises ValueError, and leaves the generator as it was.
    """

    __slots__ = ()
