from lanerng._dtypes import to_dlpack


class Producer:
    """Stands for a tensor of a library that lanerng does not know, and notes its streams."""

    def __init__(self, array, is_old=False):
        self.array, self.is_old, self.streams = array, is_old, []

    def __dlpack_device__(self):
        return self.array.__dlpack_device__()

    def __dlpack__(self, *, stream=None, **newer):
        if self.is_old and newer:
            raise TypeError("unexpected keyword argument")
        self.streams.append(stream)
        return self.array.__dlpack__(stream=stream, **newer)

    @property
    def __array_interface__(self):
        return self.array.__array_interface__

    @property
    def __cuda_array_interface__(self):
        return {"data": (self.array._values().address, False)}


class Strided(Producer):
    """Stands for a view of an array on a GPU, such as a transposed tensor."""

    def __init__(self, array, first, shape, strides):
        super().__init__(array)
        self.layout = first, shape, strides

    def __dlpack__(self, **_):
        first, shape, strides = self.layout
        memory = self.array._memory.after(first * self.array.dtype.itemsize)
        return memory.versioned_capsule(shape, strides, to_dlpack(self.array.dtype))
