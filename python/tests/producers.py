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

    def __setitem__(self, where, value):
        if hasattr(self.array, "__setitem__"):
            self.array[where] = value
