"""NumPy's methods for whole numbers, and some more."""

from typing import Any, Unpack

from numpy.typing import ArrayLike

from ._arguments import MethodOptions, Size, as_int64, exact_bounds
from ._sampler import Sampler

A = ArrayLike


class Counts(Sampler):
    __slots__ = ()

    def bernoulli(self, p: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("bernoulli", (p,), size, options)

    def equilikely(
        self, low: A, high: A, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        """Both bounds are included."""
        low, high = exact_bounds(low, high)
        bounds = as_int64("low", low), as_int64("high", high)
        return self._sample("equilikely", bounds, size, options)

    def poisson(self, lam: A = 1.0, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("poisson", (lam,), size, options)

    def binomial(self, n: A, p: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("binomial", (n, p), size, options)

    def negative_binomial(
        self, n: A, p: A, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("negative-binomial", (n, p), size, options)

    def geometric(self, p: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        """Trials up to and including the first success, as in NumPy."""
        return self._sample("geometric", (p, 1), size, options)

    def hypergeometric(
        self, ngood: A, nbad: A, nsample: A, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("hypergeometric", (ngood, nbad, nsample), size, options)

    def zipf(self, a: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("zipf", (a,), size, options)

    def logseries(self, p: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("log-series", (p,), size, options)
