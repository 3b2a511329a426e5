"""Other libraries' tensors, reached through DLPack, and our own arrays on a GPU."""

import math
import re
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._dtypes import from_dlpack, to_dlpack
from ._native import Capsule, CudaError, DeviceMemory, current_gpu, has_cuda

# DLPack's numbers. Pinned memory is the host's, and managed memory is filled by its GPU.
_CUDA = 2
_ON_HOST = {1, 3}
_ON_GPU = {_CUDA, 13}
_DEFAULT_STREAM = 1


@dataclass(frozen=True, slots=True)
class OnDevice:
    """Contiguous values on a GPU, as the compiled module fills them."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    address: int
    device: int
    stream: int
    waits: bool
    owner: Any

    @property
    def size(self) -> int:
        return math.prod(self.shape)


class DeviceArray:
    """Finished values on a GPU. from_dlpack of PyTorch, CuPy or JAX takes them without a copy."""

    __slots__ = ("_device", "_dtype", "_memory", "_shape")

    def __init__(self, shape: tuple[int, ...], dtype: np.dtype[Any], device: int) -> None:
        if math.prod(shape) * dtype.itemsize >= 2**63:
            raise ValueError(f"an array of shape {shape} is too large")
        self._shape, self._dtype, self._device = shape, dtype, device
        self._memory = DeviceMemory(device, math.prod(shape) * dtype.itemsize)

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
        return _CUDA, self._device

    def __dlpack__(
        self,
        *,
        stream: Any = None,
        max_version: tuple[int, int] | None = None,
        dl_device: tuple[int, int] | None = None,
        copy: bool | None = None,
    ) -> Any:
        """The values are finished, so any stream may use them at once."""
        if copy or (dl_device is not None and tuple(dl_device) != self.__dlpack_device__()):
            raise BufferError("a DeviceArray shares its memory, and makes no copy")
        is_new = max_version is not None and max_version[0] >= 1
        make = self._memory.versioned_capsule if is_new else self._memory.capsule
        return make(self.shape, _strides(self.shape), to_dlpack(self.dtype))

    def _values(self) -> OnDevice:
        address = self._memory.address
        return OnDevice(self.shape, self.dtype, address, self._device, _DEFAULT_STREAM, True, self)


def _strides(shape: tuple[int, ...]) -> list[int]:
    return [math.prod(shape[k + 1 :]) for k in range(len(shape))]


def _require_cuda() -> None:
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
    _require_cuda()
    return current_gpu() if found[1] is None else int(found[1])


def _current_stream(tensor: Any, device: int) -> int | None:
    """The stream that the tensor's library now queues its work on, if we can tell."""
    if (torch := sys.modules.get("torch")) and isinstance(tensor, torch.Tensor):
        return int(torch.cuda.current_stream(device).cuda_stream) or _DEFAULT_STREAM
    if (cupy := sys.modules.get("cupy")) and isinstance(tensor, cupy.ndarray):
        with tensor.device:
            return int(cupy.cuda.get_current_stream().ptr) or _DEFAULT_STREAM
    return None


def _export(tensor: Any, stream: int | None) -> Any:
    try:
        try:
            return tensor.__dlpack__(stream=stream, max_version=(1, 0), copy=False)
        except TypeError:  # A library from before DLPack 1.0, which never copies.
            return tensor.__dlpack__(stream=stream)
    except (BufferError, RuntimeError) as error:
        raise ValueError(f"out cannot be filled in place: {error}") from error


def _is_writable(tensor: Any, capsule: Capsule) -> bool:
    """An older capsule cannot say, and JAX's never does. So this also assigns to no elements.

    That tells PyTorch's autograd of the change too.
    """
    if capsule.is_read_only or not hasattr(tensor, "__setitem__"):
        return capsule.is_read_only is False
    try:
        (tensor if capsule.shape else tensor[None])[0:0] = 0
    except (TypeError, ValueError, RuntimeError):
        return False
    return True


class _HostMemory:
    def __init__(self, capsule: Any, address: int, shape: tuple[int, ...], dtype: Any) -> None:
        self.capsule = capsule
        self.__array_interface__ = {
            "version": 3,
            "data": (address, False),
            "shape": shape,
            "typestr": np.dtype(f"u{dtype.itemsize}").str,
        }


def memory_of(tensor: Any) -> NDArray[Any] | OnDevice:
    """The tensor's own memory: as a NumPy array if the host has it."""
    if isinstance(tensor, DeviceArray):
        return tensor._values()
    place, device = (int(number) for number in tensor.__dlpack_device__())
    if place not in _ON_HOST | _ON_GPU:
        raise ValueError(f"out must be on the CPU or a CUDA device, got DLPack device type {place}")
    if place in _ON_GPU:
        _require_cuda()
    own_stream = _current_stream(tensor, device) if place in _ON_GPU else None
    stream = own_stream or _DEFAULT_STREAM
    exported = _export(tensor, stream if place in _ON_GPU else None)
    capsule = Capsule(exported)

    code, bits, lanes = capsule.type
    dtype, shape = from_dlpack(code, bits), tuple(capsule.shape)
    if dtype is None or lanes != 1:
        name = getattr(tensor, "dtype", f"DLPack type {code} of {bits} bits")
        raise ValueError(f"out must hold reals or integers of a type that we can fill, got {name}")
    if capsule.is_copy or not _is_writable(tensor, capsule):
        raise ValueError(f"out must be writable, and this {type(tensor).__name__} is not")
    steps = zip(shape, capsule.strides or _strides(shape), _strides(shape), strict=True)
    is_strided = any(length != 1 and step != plain for length, step, plain in steps)
    if (is_strided and 0 not in shape) or capsule.address % dtype.itemsize != 0:
        raise ValueError("out must be aligned and C-contiguous")

    if place in _ON_GPU:
        return OnDevice(shape, dtype, capsule.address, device, stream, own_stream is None, exported)
    if 0 in shape:
        return np.empty(shape, dtype)
    return np.asarray(_HostMemory(exported, capsule.address, shape, dtype)).view(dtype)
