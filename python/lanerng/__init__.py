"""Random variates in bulk, with NumPy's interface and the same bits on every machine."""

from ._native import SegmentExhausted
from ._native import version as __version__
from .generator import Generator
from .integration import Estimate, integrate

__all__ = ["Estimate", "Generator", "SegmentExhausted", "__version__", "integrate"]
