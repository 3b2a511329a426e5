"""Arrays on a GPU: our own, and the description of any that the compiled module takes."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ._dtypes import to_dlpack
from ._native import CudaError, DeviceMemory, current_gpu, has_cuda

# DLPack's numbers.
CPU = 1
CUDA = 2
DEFAULT_STREAM = 1


@dataclass(frozen=True, slots=True)
class OnDevice:
    """Values on a GPU. Work on them goes on `stream`."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    address: int
    strides: tuple[int, ...]
    """In items."""
    device: int
    stream: int
    waits: bool
    owner: Any
    shift: int = 0
    """What is added to each number, where it is read as a whole one."""

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def ndim(self) -> int:
        return len(self.shape)

    def row(self, j: int) -> Self:
        address = self.address + j * self.strides[0] * self.dtype.itemsize
        return replace(self, shape=self.shape[1:], address=address, strides=self.strides[1:])


class DeviceArray:
    """Finished values on a GPU. from_dlpack of PyTorch, CuPy or JAX takes them without a copy."""

    __slots__ = ("_device", "_dtype", "_memory", "_shape")

    def __init__(
        self,
        shape: tuple[int, ...],
        dtype: np.dtype[Any],
        device: int,
        memory: DeviceMemory | None = None,
    ) -> None:
        if math.prod(shape) * dtype.itemsize >= 2**63:
            raise ValueError(f"an array of shape {shape} is too large")
        self._shape, self._dtype, self._device = shape, dtype, device
        self._memory = memory or DeviceMemory.of(device, math.prod(shape) * dtype.itemsize)

    @property
    def shape(self) -> tuple[int, ...]:
        return self._shape

    @property
    def dtype(self) -> np.dtype[Any]:
        return self._dtype

    @property
    def device(self) -> str:
        return f"cuda:{self._device}"

    def __repr__(self) -> str:
        return f"<lanerng.DeviceArray of {self.dtype}, shape {self.shape}, on {self.device}>"

    def to_numpy(self) -> NDArray[Any]:
        """A copy in the host's memory."""
        array = np.empty(self.shape, self.dtype)
        self._memory.read(array.reshape(-1).view(np.uint8))
        return array

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[Any]:
        raise TypeError("these values are on a GPU; copy them with to_numpy()")

    def __dlpack_device__(self) -> tuple[int, int]:
        return CUDA, self._device

    def __dlpack__(
        self,
        *,
        stream: Any = None,
        max_version: tuple[int, int] | None = None,
        dl_device: tuple[int, int] | None = None,
        copy: bool | None = None,
    ) -> Any:
        """The values are finished, so any stream may use them at once."""
        wanted = self.__dlpack_device__() if dl_device is None else tuple(dl_device)
        to_host = wanted == (CPU, 0)
        if (to_host and copy is False) or not (to_host or wanted == self.__dlpack_device__()):
            raise BufferError(f"these values are on {self.device}, and can be copied to the CPU")
        memory = self._memory
        if copy or to_host:
            memory = memory.copy(math.prod(self.shape) * self.dtype.itemsize, to_host)
        is_new = max_version is not None and max_version[0] >= 1
        make = memory.versioned_capsule if is_new else memory.capsule
        return make(self.shape, plain_strides(self.shape), to_dlpack(self.dtype))

    def _values(self) -> OnDevice:
        address, strides = self._memory.address, plain_strides(self.shape)
        return OnDevice(
            self.shape, self.dtype, address, strides, self._device, DEFAULT_STREAM, True, self
        )

    def _part(self, first: int, shape: tuple[int, ...]) -> "DeviceArray":
        """It shares the values from that one on."""
        memory = self._memory.after(first * self.dtype.itemsize)
        return DeviceArray(shape, self.dtype, self._device, memory)


def plain_strides(shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(math.prod(shape[k + 1 :]) for k in range(len(shape)))


def require_cuda() -> None:
    if not has_cuda:
        raise CudaError(
            "this lanerng was built without CUDA; with nvcc 12 or later, install it again by "
            "pip install . -Ccmake.define.LANERNG_CUDA=ON"
        )


def gpu_named(device: Any) -> int | None:
    """The index of a GPU, or None for the CPU. `device` may be a torch.device."""
    if device is None or str(device) == "cpu":
        return None
    found = re.fullmatch(r"cuda(?::([0-9]{1,4}))?", str(device))
    if found is None:
        raise ValueError(f"device must be 'cpu', 'cuda' or such as 'cuda:1', got {device!r}")
    require_cuda()
    return current_gpu() if found[1] is None else int(found[1])


def beside(out: OnDevice, array: NDArray[Any] | OnDevice) -> OnDevice:
    """An input of a job that fills `out`. One in the host's memory is copied to that GPU."""
    if isinstance(array, np.ndarray):
        copy = DeviceArray(array.shape, array.dtype, out.device)
        copy._memory.write(np.ascontiguousarray(array).reshape(-1).view(np.uint8))
        return copy._values()
    if array.device != out.device:
        raise ValueError(f"an input is on cuda:{array.device}, and the output on cuda:{out.device}")
    return array
