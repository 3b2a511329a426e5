"""NumPy's methods whose values are vectors."""

import warnings
from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    Array,
    Options,
    Size,
    covariance,
    host_rows_output,
    parameter,
    reals,
    result,
    rows_output,
    thread_count,
    uncopied_numbers,
    whole,
)
from ._native import State, Table
from ._parts import Slices, read_part
from ._piece import Piece
from ._rows import Rows

A = ArrayLike


class Vectors(Piece, Rows):
    __slots__ = ()

    def _source(self) -> State:
        return self._state

    def _fill_rows(
        self, name: str, arrays: Sequence[Array], out: Array, options: Options, part: Slices | None
    ) -> None:
        if out.shape[-1] != 0:
            self._state.fill_from(Table.of(name, arrays), out, thread_count(options), part)

    def multivariate_normal(
        self,
        mean: A,
        cov: A,
        size: Size = None,
        check_valid: str | None = None,
        tol: float = 1e-8,
        *,
        method: str = "svd",
        **options: Unpack[Options],
    ) -> Any:
        """Every `method` gives the same values, from a Cholesky factor that may be singular.

        A `cov` that is not positive semi-definite to within rounding is refused. With a
        `check_valid`, NumPy's rule holds instead: singular values stand in for the eigenvalues,
        and it says what happens if that changes `cov` by more than `tol`. Those values come
        from NumPy's SVD, so their last bits may differ between machines.
        """
        if method not in ("svd", "eigh", "cholesky"):
            raise ValueError(f"method must be 'svd', 'eigh' or 'cholesky', got {method!r}")
        if check_valid not in (None, "warn", "raise", "ignore"):
            raise ValueError(
                f"check_valid must be 'warn', 'raise' or 'ignore', got {check_valid!r}"
            )
        centre, flat = covariance(mean, cov)
        part, size, options = read_part(size, options)
        out = rows_output(size, options, "f", len(centre))
        if len(centre) != 0:
            table = _normal_table(centre, flat, method, check_valid, tol)
            self._state.fill_from(table, out, thread_count(options), part)
        return result(out, size, options)

    def dirichlet(self, alpha: A, size: Size = None, **options: Unpack[Options]) -> Any:
        """With several rows of alphas, each gives a vector."""
        if np.ndim(alpha) > 1:
            return self._dirichlets(alpha, size, options)
        shapes = reals("alpha", alpha)
        is_zero = np.count_nonzero(shapes) == 0
        if not options and not is_zero:
            found = self._state.from_table(Table.of("dirichlet", [shapes]), size)
            if found is not None:
                return found
        part, size, options = read_part(size, options)
        out = host_rows_output("dirichlet", size, options, "f", len(shapes))
        if not is_zero:
            self._fill_rows("dirichlet", [shapes], out, options, part)
        else:  # NumPy gives zeros too.
            out[...] = 0
        return result(out, size, options)

    def multinomial(self, n: A, pvals: A, size: Size = None, **options: Unpack[Options]) -> Any:
        """As in NumPy, the last category has whatever chance the others leave."""
        found = None if options else self._state.multinomials(n, pvals, size)
        if found is not None:
            return found
        trials, chances = uncopied_numbers("n", n), uncopied_numbers("pvals", pvals)
        if chances.ndim == 0 or chances.shape[-1] == 0:
            raise ValueError("pvals must have at least one axis, and at least one category")
        shape = np.broadcast_shapes(trials.shape, chances.shape[:-1])
        is_implied = size is None and options.get("out") is None
        rows = shape if is_implied else size
        out = host_rows_output("multinomial", rows, options, "iu", chances.shape[-1])
        given = parameter(trials, out), parameter(chances, out)
        self._state.multinomial(*given, out, thread_count(options))
        return result(out, size, options)

    def multivariate_hypergeometric(
        self,
        colors: A,
        nsample: int,
        size: Size = None,
        method: str = "marginals",
        **options: Unpack[Options],
    ) -> Any:
        """Either of NumPy's methods gives the same values."""
        if method not in ("marginals", "count"):
            raise ValueError(f"method must be 'marginals' or 'count', got {method!r}")
        counts = reals("colors", colors)
        sample = whole("nsample", nsample, high=2**63 - 1 if len(counts) else 0)
        name, arrays = "multivariate-hypergeometric", [counts, np.array([sample], float)]
        if not options and len(counts) != 0:
            found = self._state.from_table(Table.of(name, arrays), size)
            if found is not None:
                return found
        part, size, options = read_part(size, options)
        out = host_rows_output(name, size, options, "iu", len(counts))
        self._fill_rows(name, arrays, out, options, part)
        return result(out, size, options)


def _normal_table(mean: Array, cov: Array, method: str, check: str | None, tol: float) -> Table:
    try:
        return Table.of("multivariate-normal", [mean, cov])
    except ValueError as error:
        if "the covariance must be" not in str(error) or not np.isfinite(cov).all():
            raise
        if method == "cholesky":
            raise np.linalg.LinAlgError(str(error)) from None
        if check is None:
            raise
        matrix = cov.reshape(len(mean), -1)
        _, sizes, axes = np.linalg.svd(matrix)
        valid = (axes.T * sizes) @ axes
        if check != "ignore" and not np.allclose(valid, matrix, rtol=tol, atol=tol):
            if check == "raise":
                raise
            warnings.warn(f"{error}; the values are of another", RuntimeWarning, stacklevel=3)
    return Table.of("multivariate-normal", [mean, (valid + valid.T).ravel() / 2])
