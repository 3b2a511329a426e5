"""Random variates in bulk, with NumPy's interface and the same bits on every machine."""

from numpy import arange as arange  # Dask's permutation looks for it here.

from . import random as random
from ._arguments import ArgumentError
from ._device_arrays import DeviceArray
from ._native import CudaError, SegmentExhausted
from ._native import version as __version__
from ._stand_ins import FormulaError, constant, take
from .bit_generator import BitGenerator
from .density import Density
from .discrete import Discrete
from .formulas import Formula, fma, formula, normal_cdf, normal_quantile
from .generator import Generator, default_rng
from .integration import DoubtfulEstimate, Estimate, expectation, integrate
from .keyed import Keyed, KeyedBatch
from .permutation import Permutation
from .sobol import BrownianBridge, Sobol
from .variate import Variate, variates
from .vegas_grid import Events, VegasGrid
from .verification import Verification, verify

__all__ = [
    "ArgumentError",
    "BitGenerator",
    "BrownianBridge",
    "CudaError",
    "Density",
    "DeviceArray",
    "Discrete",
    "DoubtfulEstimate",
    "Estimate",
    "Events",
    "Formula",
    "FormulaError",
    "Generator",
    "Keyed",
    "KeyedBatch",
    "Permutation",
    "SegmentExhausted",
    "Sobol",
    "Variate",
    "VegasGrid",
    "Verification",
    "__version__",
    "constant",
    "default_rng",
    "expectation",
    "fma",
    "formula",
    "integrate",
    "normal_cdf",
    "normal_quantile",
    "take",
    "variates",
    "verify",
]
