"""The losses of a portfolio of loans whose defaults follow a t-copula, on Sobol points."""

import lanerng
import numpy as np
from lanerng import variates
from numpy.typing import NDArray

LOANS, DEGREES, CORRELATION, DEFAULT_CHANCE = 20, 4, 0.3, 0.05
THRESHOLD = -2.131846786326649  # The quantile of that chance, for a t with 4 degrees.

covariance = CORRELATION + (1 - CORRELATION) * np.eye(LOANS)
coordinates = [
    variates.chisquare(DEGREES),
    variates.beta(2, 3),  # The share of a loan that is lost. Its mean is 0.4.
    variates.multivariate_normal(np.zeros(LOANS), covariance),
]


def loss(x: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    defaults = x[2:] / np.sqrt(x[0] / DEGREES) < THRESHOLD
    share = x[1] * defaults.mean(axis=0)
    return [share, np.maximum(share - 0.1, 0)]


rng = lanerng.default_rng(42)
sobol = lanerng.expectation(rng, loss, coordinates, samples=2**18, method="sobol")
plain = lanerng.expectation(rng, loss, coordinates, samples=2**18)
for name, found in (("Sobol", sobol), ("random", plain)):
    print(f"{name} points: mean loss and senior tranche {found.value} +- {found.standard_error}")

assert abs(sobol.value[0] - 0.4 * DEFAULT_CHANCE) < 4 * sobol.standard_error[0]
assert abs(sobol.value[1] - plain.value[1]) < 4 * plain.standard_error[1]
assert (sobol.standard_error < plain.standard_error).all()
