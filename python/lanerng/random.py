"""The names that libraries such as Dask look for in the package of a bit generator."""

from .bit_generator import BitGenerator
from .generator import Generator, default_rng

__all__ = ["BitGenerator", "Generator", "default_rng"]
