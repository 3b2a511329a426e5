"""Other libraries' tensors, reached through DLPack."""

import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._device_arrays import (
    CPU,
    CUDA,
    DEFAULT_STREAM,
    DeviceArray,
    OnDevice,
    plain_strides,
    require_cuda,
)
from ._dtypes import from_dlpack
from ._native import Capsule

# Pinned memory is the host's, and managed memory belongs to its GPU.
_ON_HOST = {CPU, 3}
_ON_GPU = {CUDA, 13}


def is_on_gpu(values: Any) -> bool:
    if type(values) is np.ndarray:
        return False
    if hasattr(values, "__dlpack_device__"):
        return int(values.__dlpack_device__()[0]) in _ON_GPU
    return isinstance(values, OnDevice)


def _library_of(tensor: Any, name: str, kind: str) -> Any:
    module = sys.modules.get(name)
    return module if module and isinstance(tensor, getattr(module, kind)) else None


def _on_its_device(tensor: Any) -> AbstractContextManager[Any]:
    """PyTorch and CuPy give a tensor's memory and stream only while its device is current."""
    if (torch := _library_of(tensor, "torch", "Tensor")) and tensor.is_cuda:
        return torch.cuda.device(tensor.device)  # type: ignore[no-any-return]
    return tensor.device if _library_of(tensor, "cupy", "ndarray") else nullcontext()


def _current_stream(tensor: Any) -> int | None:
    """The stream that the library of a tensor on a GPU now queues its work on, if we can tell."""
    with _on_its_device(tensor):
        if torch := _library_of(tensor, "torch", "Tensor"):
            return int(torch.cuda.current_stream().cuda_stream) or DEFAULT_STREAM
        if cupy := _library_of(tensor, "cupy", "ndarray"):
            return int(cupy.cuda.get_current_stream().ptr) or DEFAULT_STREAM
    return None


def _export(tensor: Any, stream: int | None, failure: str) -> Any:
    try:
        with _on_its_device(tensor):
            try:
                return tensor.__dlpack__(stream=stream, max_version=(1, 0), copy=False)
            except TypeError:  # A library from before DLPack 1.0, which never copies.
                return tensor.__dlpack__(stream=stream)
    except (BufferError, RuntimeError) as error:
        raise ValueError(f"{failure}: {error}") from error


def _described(name: str, tensor: Any, exported: Any, stream: int, waits: bool) -> OnDevice:
    capsule = Capsule(exported)
    code, bits, lanes = capsule.type
    dtype, shape = from_dlpack(code, bits), tuple(capsule.shape)
    if dtype is None or lanes != 1:
        kind = getattr(tensor, "dtype", f"DLPack type {code} of {bits} bits")
        raise ValueError(f"{name} must hold reals or integers of a type that we know, got {kind}")
    if capsule.address % dtype.itemsize != 0:
        raise ValueError(f"{name} must be aligned")
    strides = tuple(capsule.strides or plain_strides(shape))
    device = int(tensor.__dlpack_device__()[1])
    return OnDevice(shape, dtype, capsule.address, strides, device, stream, waits, exported)


def _is_writable(tensor: Any, capsule: Capsule) -> bool:
    """Only its library can say. An array of MLX takes assignments, yet shares its memory."""
    if _library_of(tensor, "torch", "Tensor"):
        try:  # This assigns to no elements, and tells autograd of the change.
            (tensor if capsule.shape else tensor[None])[0:0] = 0
        except RuntimeError:
            return False
        return not tensor.is_neg()
    if capsule.is_read_only is not None:
        return not capsule.is_read_only
    name = "__cuda_array_interface__" if is_on_gpu(tensor) else "__array_interface__"
    data = getattr(tensor, name, {}).get("data")
    return isinstance(data, tuple) and not data[1]


class _HostMemory:
    def __init__(self, values: OnDevice) -> None:
        self.capsule = values.owner
        self.__array_interface__ = {
            "version": 3,
            "data": (values.address, False),
            "shape": values.shape,
            "typestr": np.dtype(f"u{values.dtype.itemsize}").str,
        }


def memory_of(tensor: Any) -> NDArray[Any] | OnDevice:
    """The tensor's own memory, to be filled: as a NumPy array if the host has it."""
    if isinstance(tensor, DeviceArray):
        return tensor._values()
    place = int(tensor.__dlpack_device__()[0])
    if place not in _ON_HOST | _ON_GPU:
        raise ValueError(f"out must be on the CPU or a CUDA device, got DLPack device type {place}")
    if place in _ON_GPU:
        require_cuda()
    own_stream = _current_stream(tensor) if place in _ON_GPU else None
    stream = own_stream or DEFAULT_STREAM
    exported = _export(
        tensor, stream if place in _ON_GPU else None, "out cannot be filled in place"
    )
    values, capsule = _described("out", tensor, exported, stream, not own_stream), Capsule(exported)
    if capsule.is_copy or not _is_writable(tensor, capsule):
        raise ValueError(f"out must be writable in place, and this {type(tensor).__name__} is not")
    steps = zip(values.shape, values.strides, plain_strides(values.shape), strict=True)
    if values.size != 0 and any(length != 1 and step != plain for length, step, plain in steps):
        raise ValueError("out must be C-contiguous")
    if place in _ON_GPU:
        return values
    if values.size == 0:
        return np.empty(values.shape, values.dtype)
    return np.asarray(_HostMemory(values)).view(values.dtype)


def input_on_gpu(name: str, tensor: Any, out: Any = None) -> OnDevice:
    """A tensor of any layout, ready for the stream on which the caller's `out` will be filled."""
    if isinstance(tensor, OnDevice):
        return tensor
    if isinstance(tensor, DeviceArray):
        return tensor._values()
    require_cuda()
    is_beside = is_on_gpu(out) and out.__dlpack_device__()[1] == tensor.__dlpack_device__()[1]
    stream = (_current_stream(out) if is_beside else None) or DEFAULT_STREAM
    if _library_of(tensor, "torch", "Tensor"):
        tensor = tensor.resolve_neg()
    return _described(name, tensor, _export(tensor, stream, f"{name} cannot be read"), stream, True)
