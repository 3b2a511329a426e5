"""The calls that bench/sweep.py times. It stops if a distribution or a method has none."""

from typing import NamedTuple


class Case(NamedTuple):
    """A distribution of the catalogue, its Python method, and a range for each parameter.

    A range of integers gives whole numbers. A fixed parameter lies 37% of the way along its range.
    """

    name: str
    method: str
    ranges: list[tuple[float, float]]
    rejects: bool = False
    in_numpy: str = ""  # Where NumPy has no such method. a, b and so on are the parameters.


PLACE, SCALE = (-3.0, 7.0), (0.2, 4.0)
CASES = [
    Case("uniform", "uniform", [(-2.0, 1.0), (1.5, 9.0)]),
    Case("exponential", "exponential", [SCALE]),
    Case("normal", "normal", [PLACE, SCALE]),
    Case("lognormal", "lognormal", [(-1.0, 2.0), (0.1, 1.5)]),
    Case(
        "truncated-normal",
        "truncated_normal",
        [(-2.0, 2.0), (0.5, 2.0), (-1.0, 0.0), (1.0, 6.0)],
        in_numpy="a + b * ndtri(rng.uniform(ndtr((c - a) / b), ndtr((d - a) / b), size))",
    ),
    Case("geometric", "geometric", [(0.02, 0.9)]),
    Case(
        "bernoulli",
        "bernoulli",
        [(0.0, 1.0)],
        in_numpy="rng.random(size or np.shape(a) or None) < a",
    ),
    Case("equilikely", "equilikely", [(-9, 0), (5, 900)], in_numpy="rng.integers(a, b, size)"),
    Case("integers", "integers", [(-9, 0), (5, 70000)], True),
    Case(
        "cauchy",
        "cauchy",
        [PLACE, SCALE],
        in_numpy="a + b * rng.standard_cauchy(size or np.shape(a) or None)",
    ),
    Case("laplace", "laplace", [PLACE, SCALE]),
    Case("logistic", "logistic", [PLACE, SCALE]),
    Case("gumbel", "gumbel", [PLACE, SCALE]),
    Case("rayleigh", "rayleigh", [SCALE]),
    Case("triangular", "triangular", [(-3.0, 0.0), (0.0, 1.0), (1.5, 8.0)]),
    Case("weibull", "weibull", [(0.6, 5.0)]),
    Case("pareto", "pareto", [(1.2, 6.0)]),
    Case("power", "power", [(0.6, 5.0)]),
    Case("gamma", "gamma", [(0.4, 12.0), SCALE], True),
    Case("beta", "beta", [(0.6, 9.0), (1.2, 30.0)], True),
    Case("chi-square", "chisquare", [(1.0, 40.0)], True),
    Case("student-t", "standard_t", [(2.0, 30.0)], True),
    Case("poisson", "poisson", [(0.1, 9.0)]),
    Case("poisson", "poisson", [(2.0, 160.0)], True),
    Case("binomial", "binomial", [(1, 18), (0.02, 0.98)]),
    Case("binomial", "binomial", [(10, 700), (0.02, 0.98)], True),
    Case("negative-binomial", "negative_binomial", [(0.7, 14.0), (0.1, 0.8)], True),
    Case("log-gamma", "log_gamma", [(0.05, 3.0)], True, "np.log(rng.standard_gamma(a, size))"),
    Case("f", "f", [(1.0, 12.0), (6.0, 60.0)], True),
    Case("noncentral-chi-square", "noncentral_chisquare", [(1.5, 14.0), (0.1, 20.0)], True),
    Case("noncentral-f", "noncentral_f", [(2.0, 12.0), (6.0, 60.0), (0.1, 9.0)], True),
    Case("von-mises", "vonmises", [(-3.0, 3.0), (0.1, 12.0)], True),
    Case("wald", "wald", [SCALE, (0.5, 9.0)]),
    Case("zipf", "zipf", [(1.4, 4.0)], True),
    Case("log-series", "logseries", [(0.1, 0.97)]),
    Case("hypergeometric", "hypergeometric", [(40, 400), (60, 900), (3, 90)], True),
]

# Calls that are not of one distribution's parameters, as ours and then NumPy's if that differs.
# Each makes about n values. p has n chances, q and each of n rows have 6, and x has n numbers.
OTHERS: dict[str, list[tuple[str, ...]]] = {
    "random": [("rng.random(size)",), ("rng.random(size, np.float32)",)],
    "standard_normal": [("rng.standard_normal(size)",), ("rng.standard_normal(size, np.float32)",)],
    "standard_exponential": [("rng.standard_exponential(size)",)],
    "standard_cauchy": [("rng.standard_cauchy(size)",)],
    "standard_gamma": [("rng.standard_gamma(3.7, size)",)],
    "integers": [
        ("rng.integers(7, size=size)",),
        ("rng.integers(0, 256, size, np.uint8)",),
        ("rng.integers(0, 2, size, bool)",),
    ],
    "bernoulli": [("rng.bernoulli(0.3, n, dtype=bool)", "rng.random(n, np.float32) < 0.3")],
    "normal": [("rng.normal(size=n, dtype=np.float16)", "rng.normal(size=n).astype(np.float16)")],
    "bytes": [("rng.bytes(4 * n)",)],
    "choice": [
        ("rng.choice(x, size)",),
        ("rng.choice(6, size, p=q)",),
        ("rng.choice(n, size, p=p)",),
        ("rng.choice(7 * n, n, replace=False)",),
    ],
    "discrete": [("rng.discrete(kept, size)", "rng.choice(6, size, p=q)")],
    "categorical": [("rng.categorical(rows)", "(rows.cumsum(1) > rng.random((n, 1))).argmax(1)")],
    "simulate": [("rng.simulate(model, size)", "rng.exponential(rng.gamma(3.7, size=size))")],
    "shuffle": [("rng.shuffle(x)",)],
    "permutation": [("rng.permutation(n)",)],
    "permuted": [("rng.permuted(x)",)],
    "dirichlet": [("rng.dirichlet(1 + x)",), ("rng.dirichlet(9 * q, -(-n // 6))",)],
    "multinomial": [
        ("rng.multinomial(1, p)",),
        ("rng.multinomial(3 * n, p)",),
        ("rng.multinomial(70, q, -(-n // 6))",),
    ],
    "multivariate_hypergeometric": [
        ("rng.multivariate_hypergeometric(colors, n)",),
        ("rng.multivariate_hypergeometric([30, 8, 51, 14], 40, -(-n // 4))",),
    ],
    "multivariate_normal": [
        ("rng.multivariate_normal(mean, cov)",),
        ("rng.multivariate_normal(mean[:3], cov[:3, :3], -(-n // 3))",),
    ],
    "empirical": [
        ("rng.empirical(knots, heights, size)", "np.interp(rng.random(size), totals, knots)")
    ],
    "density": [("rng.density(density, size)", "np.interp(rng.random(size), totals, knots)")],
    "spawn": [("rng.spawn(min(n, 10))",)],
}
# The names in the catalogue that those calls reach.
REACHED = {
    "bits",
    "density",
    "dirichlet",
    "discrete",
    "empirical",
    "multinomial",
    "multivariate-hypergeometric",
    "multivariate-normal",
}
# Methods that make no values.
NOT_TIMED = {
    "bit_generator",
    "discard",
    "engine",
    "from_r_seed",
    "load",
    "remaining",
    "save",
    "segment",
    "stream",
    "substream",
}
