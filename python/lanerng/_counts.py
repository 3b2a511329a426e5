"""NumPy's methods for whole numbers, and some more."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    ArgumentError,
    MethodOptions,
    Size,
    as_int64,
    asks_for_reals,
    bounds_on_gpu,
    exact_bounds,
    output,
)
from ._device_arrays import OnDevice, gpu_named
from ._sampler import Sampler
from ._tensors import is_on_gpu
from .discrete import Discrete

A = ArrayLike


class Counts(Sampler):
    __slots__ = ()

    def bernoulli(self, p: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        """On the CPU, `dtype` or `out` may be of reals too."""
        if not options or not asks_for_reals(options):
            return self._sample("bernoulli", (p,), size, options)
        out = None if options.get("out") is None else output(None, options, "f")
        device = self._placed(options).get("device")
        if isinstance(out, OnDevice) or is_on_gpu(p) or gpu_named(device) is not None:
            raise ValueError("on a GPU, bernoulli gives bool or integers")
        dtype = output(0, options, "f").dtype if out is None else out.dtype
        mask: Any = {k: v for k, v in options.items() if k != "out"} | {"dtype": bool}
        if out is None:
            return np.asarray(self._sample("bernoulli", (p,), size, mask)).astype(dtype)[()]
        mask["out"] = np.empty_like(out, bool)
        # Each type's 1 has its own bits, and NumPy alone cannot convert to bfloat16.
        one = dtype.type(1).view(f"u{dtype.itemsize}") if dtype.kind == "f" else np.uint16(0x3F80)
        np.multiply(self._sample("bernoulli", (p,), size, mask), one, out=out.view(one.dtype))
        return options["out"]

    def equilikely(
        self, low: A, high: A, size: Size = None, **options: Unpack[MethodOptions]
    ) -> Any:
        """Both bounds are included."""
        if is_on_gpu(low) or is_on_gpu(high):
            return self._sample("equilikely", bounds_on_gpu(low, high, options), size, options)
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

    def discrete(self, table: Discrete, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        if not isinstance(table, Discrete):
            raise ArgumentError(f"this needs a lanerng.Discrete, got {type(table).__name__}")
        table = table._rising() if options.get("method") == "inversion" else table
        return self._sample_table("discrete", table, size, options)

    def zipf(self, a: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("zipf", (a,), size, options)

    def logseries(self, p: A, size: Size = None, **options: Unpack[MethodOptions]) -> Any:
        return self._sample("log-series", (p,), size, options)
