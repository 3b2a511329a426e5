"""NumPy's methods for real values, and some more."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arguments import ArgumentError, MethodOptions, Options, Size, given, reals, uncopied_numbers
from ._native import normal_methods
from ._sampler import Sampler
from ._tensors import is_on_gpu
from .density import Density

A = ArrayLike
_FROM_ZERO = 2  # ParetoStart::zero
NORMAL_METHODS = {name: code for code, name in enumerate([None, *normal_methods])}


class Reals(Sampler):
    __slots__ = ()

    def random(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        *,
        device: Any = None,
        threads: int = 1,
        part: Any = None,
    ) -> Any:
        if threads == 1 and device is None and part is None:
            found = self._quickly("uniform", (0.0, 1.0), size, out, dtype)
            if found is not None:
                return found
        return self._sample("uniform", (0.0, 1.0), size, given(dtype, out, device, threads, part))

    def standard_normal(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        *,
        device: Any = None,
        threads: int = 1,
        part: Any = None,
    ) -> Any:
        if threads == 1 and device is None and part is None:
            found = self._quickly("normal", (0.0, 1.0, 0), size, out, dtype)
            if found is not None:
                return found
        return self._sample("normal", (0.0, 1.0, 0), size, given(dtype, out, device, threads, part))

    def standard_gamma(
        self,
        shape: A,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        *,
        device: Any = None,
        threads: int = 1,
        part: Any = None,
        method: str | None = None,
    ) -> Any:
        if threads == 1 and device is None and part is None and method is None:
            found = self._quickly("gamma", (shape, 1.0), size, out, dtype)
            if found is not None:
                return found
        return self._sample(
            "gamma", (shape, 1.0), size, given(dtype, out, device, threads, part, method)
        )

    def standard_exponential(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        method: str = "inv",
        out: Any = None,
        *,
        device: Any = None,
        threads: int = 1,
        part: Any = None,
    ) -> Any:
        """Either of NumPy's methods gives the engine's own, and "inversion" is ours."""
        if threads == 1 and device is None and part is None and method == "inv":
            found = self._quickly("exponential", (1.0,), size, out, dtype)
            if found is not None:
                return found
        if method not in ("inv", "zig", "inversion"):
            raise ValueError(f"method must be 'inv' or 'zig', or 'inversion', got {method!r}")
        options = given(
            dtype, out, device, threads, part, method if method == "inversion" else None
        )
        return self._sample("exponential", (1.0,), size, options)

    def normal(
        self,
        loc: A = 0.0,
        scale: A = 1.0,
        size: Size = None,
        *,
        method: str | None = None,
        **options: Unpack[Options],
    ) -> Any:
        if method not in NORMAL_METHODS:
            raise ValueError(f"method must be one of {list(NORMAL_METHODS)}, got {method!r}")
        return self._sample("normal", (loc, scale, NORMAL_METHODS[method]), size, options)

    def uniform(
        self, low: A = 0.0, high: A = 1.0, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("uniform", (low, high), size, options)

    def exponential(
        self, scale: A = 1.0, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("exponential", (scale,), size, options)

    def standard_cauchy(self, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("cauchy", (0.0, 1.0), size, options)

    def cauchy(
        self, loc: A = 0.0, scale: A = 1.0, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("cauchy", (loc, scale), size, options)

    def laplace(
        self, loc: A = 0.0, scale: A = 1.0, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("laplace", (loc, scale), size, options)

    def logistic(
        self, loc: A = 0.0, scale: A = 1.0, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("logistic", (loc, scale), size, options)

    def gumbel(
        self, loc: A = 0.0, scale: A = 1.0, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("gumbel", (loc, scale), size, options)

    def weibull(self, a: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        scale: A = 1.0
        # NumPy's shape of 0 is our scale of 0.
        if not is_on_gpu(a) and (type(a) not in (float, int) or a == 0):
            shapes = uncopied_numbers("the parameters of weibull", a)
            if not shapes.all():
                is_zero = (shapes == 0) & ~np.signbit(shapes)
                a, scale = np.where(is_zero, 1, shapes), 1.0 - is_zero
        return self._sample("weibull", (a, scale), size, options)

    def rayleigh(self, scale: A = 1.0, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("rayleigh", (scale,), size, options)

    def triangular(
        self, left: A, mode: A, right: A, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("triangular", (left, mode, right), size, options)

    def power(self, a: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("power", (a,), size, options)

    def lognormal(
        self, mean: A = 0.0, sigma: A = 1.0, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("lognormal", (mean, sigma), size, options)

    def truncated_normal(
        self,
        loc: A = 0.0,
        scale: A = 1.0,
        low: A = -np.inf,
        high: A = np.inf,
        size: Size = None,
        **options: Unpack[MethodOptions],
    ) -> Any:
        """The bounds are values, not standard deviations as in SciPy."""
        return self._sample("truncated-normal", (loc, scale, low, high), size, options)

    def gamma(
        self, shape: A, scale: A = 1.0, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("gamma", (shape, scale), size, options)

    def beta(self, a: A, b: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("beta", (a, b), size, options)

    def chisquare(self, df: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("chi-square", (df,), size, options)

    def standard_t(self, df: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("student-t", (df,), size, options)

    def f(self, dfnum: A, dfden: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("f", (dfnum, dfden), size, options)

    def noncentral_chisquare(
        self, df: A, nonc: A, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("noncentral-chi-square", (df, nonc), size, options)

    def noncentral_f(
        self, dfnum: A, dfden: A, nonc: A, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        return self._sample("noncentral-f", (dfnum, dfden, nonc), size, options)

    def vonmises(self, mu: A, kappa: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("von-mises", (mu, kappa), size, options)

    def wald(self, mean: A, scale: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("wald", (mean, scale), size, options)

    def log_gamma(
        self, shape: A, scale: A = 1.0, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        """The logarithm of gamma(shape, scale), which stays finite where that underflows to 0."""
        return self._sample("log-gamma", (shape, scale), size, options)

    def pareto(self, a: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        """From 0 upward, as in NumPy."""
        return self._sample("pareto", (a, 1.0, _FROM_ZERO), size, options)

    def empirical(
        self,
        values: A,
        frequencies: A,
        size: Size = None,
        *,
        interpolation: str | None = None,
        **options: Unpack[MethodOptions],
    ) -> Any:
        """With "linear" interpolation, each frequency is spread from the value before to its own.

        With "none", only those values occur. You must choose, unless the first frequency is 0.
        """
        choices = {None: [], "linear": [0.0], "none": [1.0]}
        if not isinstance(interpolation, str | None) or interpolation not in choices:
            raise ValueError(f"interpolation must be 'linear' or 'none', got {interpolation!r}")
        table = (
            reals("values", values),
            reals("frequencies", frequencies),
            np.array(choices[interpolation]),
        )
        return self._sample_table("empirical", table, size, options)

    def density(self, density: Density, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        if not isinstance(density, Density):
            raise ArgumentError(f"this needs a lanerng.Density, got {density!r}")
        return self._sample_table("density", density, size, options)
