"""NumPy's sampling methods, on lanerng's kernels."""

import builtins
import math
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arguments import (
    Array,
    Options,
    Size,
    as_int64,
    exact_bounds,
    output,
    output_dtype,
    reals,
    result,
    shape_of,
    thread_count,
    whole,
)
from ._piece import Piece

A = ArrayLike
NORMAL_METHODS = {None: 0, "box-muller": 1, "polar": 2, "inversion": 3, "ziggurat": 4}


class Generator(Piece):
    """Like numpy.random.Generator, with the bits of the C++ library.

    A method gives one number, or an array if it has a `size`, an `out` or array parameters. Each
    takes `dtype`, `out`, and `threads` (0 is one for each core), which never changes a bit. Bad
    input raises ValueError, and leaves the generator as it was.
    """

    __slots__ = ()

    def random(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        threads: int = 1,
    ) -> Any:
        return self._sample("uniform", "f", (0.0, 1.0), size, _given(dtype, out, threads))

    def standard_normal(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        threads: int = 1,
    ) -> Any:
        return self._sample("normal", "f", (0.0, 1.0, 0), size, _given(dtype, out, threads))

    def standard_gamma(
        self,
        shape: A,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        threads: int = 1,
    ) -> Any:
        return self._sample("gamma", "f", (shape, 1.0), size, _given(dtype, out, threads))

    def standard_exponential(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        method: str = "inv",
        out: Array | None = None,
        *,
        threads: int = 1,
    ) -> Any:
        """Either of NumPy's methods gives inversion."""
        if method not in ("inv", "zig"):
            raise ValueError(f"method must be 'inv' or 'zig', got {method!r}")
        return self._sample("exponential", "f", (1.0,), size, _given(dtype, out, threads))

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
        return self._sample("normal", "f", (loc, scale, NORMAL_METHODS[method]), size, options)

    def uniform(
        self, low: A = 0.0, high: A = 1.0, size: Size = None, **options: Unpack[Options]
    ) -> Any:
        return self._sample("uniform", "f", (low, high), size, options)

    def exponential(self, scale: A = 1.0, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("exponential", "f", (scale,), size, options)

    def standard_cauchy(self, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("cauchy", "f", (0.0, 1.0), size, options)

    def cauchy(
        self, loc: A = 0.0, scale: A = 1.0, size: Size = None, **options: Unpack[Options]
    ) -> Any:
        return self._sample("cauchy", "f", (loc, scale), size, options)

    def laplace(
        self, loc: A = 0.0, scale: A = 1.0, size: Size = None, **options: Unpack[Options]
    ) -> Any:
        return self._sample("laplace", "f", (loc, scale), size, options)

    def logistic(
        self, loc: A = 0.0, scale: A = 1.0, size: Size = None, **options: Unpack[Options]
    ) -> Any:
        return self._sample("logistic", "f", (loc, scale), size, options)

    def gumbel(
        self, loc: A = 0.0, scale: A = 1.0, size: Size = None, **options: Unpack[Options]
    ) -> Any:
        return self._sample("gumbel", "f", (loc, scale), size, options)

    def weibull(self, a: A, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("weibull", "f", (a, 1.0), size, options)

    def rayleigh(self, scale: A = 1.0, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("rayleigh", "f", (scale,), size, options)

    def triangular(
        self, left: A, mode: A, right: A, size: Size = None, **options: Unpack[Options]
    ) -> Any:
        return self._sample("triangular", "f", (left, mode, right), size, options)

    def power(self, a: A, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("power", "f", (a,), size, options)

    def lognormal(
        self, mean: A = 0.0, sigma: A = 1.0, size: Size = None, **options: Unpack[Options]
    ) -> Any:
        return self._sample("lognormal", "f", (mean, sigma), size, options)

    def truncated_normal(
        self,
        loc: A = 0.0,
        scale: A = 1.0,
        low: A = -np.inf,
        high: A = np.inf,
        size: Size = None,
        **options: Unpack[Options],
    ) -> Any:
        """The bounds are values, not standard deviations as in SciPy."""
        return self._sample("truncated-normal", "f", (loc, scale, low, high), size, options)

    def gamma(self, shape: A, scale: A = 1.0, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("gamma", "f", (shape, scale), size, options)

    def beta(self, a: A, b: A, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("beta", "f", (a, b), size, options)

    def chisquare(self, df: A, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("chi-square", "f", (df,), size, options)

    def standard_t(self, df: A, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("student-t", "f", (df,), size, options)

    def bernoulli(self, p: A, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("bernoulli", "iu", (p,), size, options)

    def equilikely(self, low: A, high: A, size: Size = None, **options: Unpack[Options]) -> Any:
        """Both bounds are included."""
        low, high = exact_bounds(low, high)
        bounds = as_int64("low", low), as_int64("high", high)
        return self._sample("equilikely", "iu", bounds, size, options)

    def poisson(self, lam: A = 1.0, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("poisson", "iu", (lam,), size, options)

    def binomial(self, n: A, p: A, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("binomial", "iu", (n, p), size, options)

    def negative_binomial(self, n: A, p: A, size: Size = None, **options: Unpack[Options]) -> Any:
        return self._sample("negative-binomial", "iu", (n, p), size, options)

    def pareto(self, a: A, size: Size = None, **options: Unpack[Options]) -> Any:
        """From 0 upward, as in NumPy: the C++ Pareto less 1."""
        # Past this shape, values lie so near 1 that subtracting it would leave too few digits.
        limit = 64.0 if options and output_dtype(options, "f") == np.float32 else 2.0**20
        values = self._sample("pareto-or-exponential", "f", (a, limit), size, options)
        if type(values) is float:
            shape = float(np.asarray(a))
            return _exp_minus_one(values / shape) if shape > limit else values - 1
        shapes = np.asarray(a, np.float64)
        is_large = shapes > limit
        np.subtract(values, 1, out=values, where=~is_large if is_large.any() else True)
        if is_large.any():
            chosen = np.broadcast_to(is_large, values.shape)
            values[chosen] = _exp_minus_one(
                values[chosen] / np.broadcast_to(shapes, values.shape)[chosen]
            )
        return values

    def geometric(self, p: A, size: Size = None, **options: Unpack[Options]) -> Any:
        """Trials up to and including the first success, as in NumPy: the C++ Geometric plus 1."""
        values = self._sample("geometric", "iu", (p,), size, options)
        values += 1
        return values

    def integers(
        self,
        low: Any,
        high: Any = None,
        size: Size = None,
        dtype: DTypeLike | None = None,
        endpoint: bool = False,
        *,
        out: Array | None = None,
        threads: int = 1,
    ) -> Any:
        """From low up to, but not including, high; from 0 up to low if there is no high."""
        low, high = exact_bounds(*((0, low) if high is None else (low, high)))
        some = bool if type(low) is int else np.any
        if some(high < low if endpoint else high <= low):
            raise ValueError(f"high must be above low, got {low!r} and {high!r}")
        last = high if endpoint else high - 1
        kind = None if dtype is None or out is not None else np.dtype(dtype)
        if kind is not None and kind.kind in "biu" and kind.itemsize < 4:
            name = kind.name
            least, most = (0, 1) if name == "bool" else (np.iinfo(name).min, np.iinfo(name).max)
            if some(low < least) or some(last > most):
                raise ValueError(f"low and high must be within the range of {kind}")
            wide = self.integers(low, last, size, np.int32, True, threads=threads)
            return np.asarray(wide, kind)[()]
        if kind is not None and kind == np.uint64 and some(last >= 2**63):
            if some(low < 0) or some(last >= 2**64):
                raise ValueError("low and high must be within the range of uint64")
            moved = self.integers(low - 2**63, last - 2**63, size, endpoint=True, threads=threads)
            return moved + 2**63 if type(moved) is int else moved.view(kind) ^ np.uint64(2**63)
        bounds = as_int64("low", low), as_int64("high", last)
        return self._sample("integers", "iu", bounds, size, _given(dtype, out, threads))

    def bytes(self, length: int) -> builtins.bytes:
        words: Array = self._sample(
            "bits", "iu", (), (whole("length", length) + 3) // 4, {"dtype": "u4"}
        )
        return words.astype("<u4").tobytes()[:length]

    def choice(
        self,
        a: A,
        size: Size = None,
        replace: bool = True,
        p: A | None = None,
        axis: int = 0,
        shuffle: bool = True,
        *,
        threads: int = 1,
    ) -> Any:
        """Items of `a`, or of range(a). `p` need not sum to 1; the order is always random."""
        items = np.asarray(a)
        count = (
            whole("a", a, 1, 2**63 - 1)
            if items.ndim == 0
            else whole("the length of a", items.shape[axis], 1)
        )
        weights = None if p is None else reals("p", p)
        if weights is not None and len(weights) != count:
            raise ValueError(f"p must have {count} weights, got {len(weights)}")
        if not replace:
            places = self._without_replacement(count, shape_of(size), weights)
        elif weights is None:
            places = self.integers(count, size=shape_of(size), threads=threads)
        else:
            places = output(size, {}, "iu")
            self._state.fill_from_arrays(
                "discrete", [weights], places, thread_count({"threads": threads})
            )
        return result(places, size, {}) if items.ndim == 0 else items.take(places[()], axis)

    def _without_replacement(
        self, count: int, shape: tuple[int, ...], weights: Array | None
    ) -> Array:
        wanted = math.prod(shape)
        if weights is not None and not (np.all(weights >= 0) and np.all(np.isfinite(weights))):
            raise ValueError("p must be finite and not negative")
        if wanted > (count if weights is None else np.count_nonzero(weights)):
            raise ValueError(f"there are fewer than {wanted} items to choose without replacement")
        if weights is not None:
            return _race(self.standard_exponential(count), weights)[:wanted].reshape(shape)
        moved: dict[int, int] = {}  # The start of a Fisher-Yates shuffle.
        picks = []
        for i, j in enumerate(self.integers(np.arange(wanted), count).tolist()):
            picks.append(moved.get(j, j))
            moved[j] = moved.get(i, i)
        return np.array(picks, np.int64).reshape(shape)

    def empirical(
        self, values: A, frequencies: A, size: Size = None, **options: Unpack[Options]
    ) -> Any:
        """Each frequency is spread evenly from the value before up to its own."""
        out = output(size, options, "f")
        table = reals("values", values), reals("frequencies", frequencies)
        self._state.fill_from_arrays("empirical", table, out, thread_count(options))
        return result(out, size, options)

    def multivariate_normal(
        self, mean: A, cov: A, size: Size = None, **options: Unpack[Options]
    ) -> Array:
        centre = reals("mean", mean)
        is_given = size is None and options.get("out") is not None
        out = output(None if is_given else (*shape_of(size), len(centre)), options, "f")
        if out.shape[-1:] != centre.shape or np.shape(cov) != centre.shape * 2:
            raise ValueError(f"cov, and the last axis of out, must suit {len(centre)} means")
        arrays = [centre, reals("cov", cov, 2)]
        self._state.fill_from_arrays("multivariate-normal", arrays, out, thread_count(options))
        return out


def _exp_minus_one(y: Any) -> Any:
    """By its series, which has the same bits everywhere. It suits the y that pareto() has."""
    series = 1.0
    for k in range(9, 1, -1):
        series = 1 + y * series / k
    return y * series


def _race(exponentials: Array, weights: Array) -> Array:
    """The items of positive weight, in the order of exponential times at those rates."""
    items = np.flatnonzero(weights)
    if items.size == 0:
        return items
    # Fractions and exponents are kept apart, so that no time overflows.
    rate, rate_exponent = np.frexp(weights[items])
    time, exponent = np.frexp(exponentials[items] / (rate / np.frexp(weights.max())[0]))
    return items[np.lexsort((time, exponent - rate_exponent))]


def _given(dtype: DTypeLike | None, out: Array | None, threads: int) -> Options:
    if dtype is None and out is None and threads == 1:
        return {}
    return {"dtype": dtype, "out": out, "threads": threads}
