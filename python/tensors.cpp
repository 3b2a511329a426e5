// Reads and writes the capsules of DLPack, version 1.0 and the one before it that has no version.
#include "tensors.hpp"

#include <nanobind/stl/pair.h>

namespace lanerng::python {
namespace {

using nb::dlpack::dltensor;

struct Unversioned {
    static constexpr const char* name = "dltensor";
    dltensor tensor;
    void* owner = nullptr;
    void (*release)(Unversioned*) = nullptr;
};

struct Versioned {
    static constexpr const char* name = "dltensor_versioned";
    static constexpr u64 read_only = 1;
    static constexpr u64 copied = 2;
    std::uint32_t version[2] = {1, 0};
    void* owner = nullptr;
    void (*release)(Versioned*) = nullptr;
    u64 flags = 0;
    dltensor tensor;
};

template <class Managed> Managed* inside(PyObject* capsule) {
    return PyCapsule_IsValid(capsule, Managed::name) != 0
               ? static_cast<Managed*>(PyCapsule_GetPointer(capsule, Managed::name))
               : nullptr;
}

/// What a capsule says. The memory lasts as long as the capsule, which is left unused.
struct Capsule {
    dltensor tensor;
    std::optional<u64> flags;

    explicit Capsule(nb::handle capsule) {
        if (const auto* const old = inside<Unversioned>(capsule.ptr())) {
            tensor = old->tensor;
        } else if (const auto* const given = inside<Versioned>(capsule.ptr());
                   given != nullptr && given->version[0] == 1) {
            tensor = given->tensor;
            flags = given->flags;
        } else {
            throw std::invalid_argument(
                "the tensor gave no capsule of a DLPack version that we know");
        }
    }

    [[nodiscard]] std::optional<bool> has(u64 flag) const {
        return flags ? std::optional((*flags & flag) != 0) : std::nullopt;
    }
    [[nodiscard]] std::optional<std::vector<i64>> list(const i64* first) const {
        if (first == nullptr && tensor.ndim != 0) {
            return std::nullopt;
        }
        return std::vector(first, first + tensor.ndim);
    }
};

/// Memory on a GPU, or with a device of -1 a copy on the host. The capsules made from it share it.
struct DeviceMemory {
    int device;
    detail::Gpu::Memory memory;
    bool is_copy = false;

    static DeviceMemory of(int device, std::size_t bytes) {
        bytes = std::max<std::size_t>(bytes, 1);
        return {device, device < 0
                            ? std::shared_ptr<void>(new char[bytes], std::default_delete<char[]>())
                            : UsedGpu(device)->allocate_lasting(bytes)};
    }

    [[nodiscard]] DeviceMemory after(std::size_t bytes) const {
        return {device, {memory, static_cast<char*>(memory.get()) + bytes}};
    }

    [[nodiscard]] DeviceMemory copy(std::size_t bytes, bool to_host) const {
        DeviceMemory made = of(to_host ? -1 : device, bytes);
        made.is_copy = true;
        UsedGpu(device)->read(made.memory.get(), memory.get(), bytes);
        return made;
    }

    void read(const Output& to) const {
        UsedGpu(device)->read(to.data(), memory.get(), to.nbytes());
    }

    void write(const nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>& from) const {
        UsedGpu(device)->read(memory.get(), from.data(), from.nbytes());
    }

    template <class Managed>
    [[nodiscard]] nb::object capsule(std::vector<i64> shape, std::vector<i64> strides,
                                     std::pair<std::uint8_t, std::uint8_t> type) const {
        struct Owner {
            Managed managed;
            detail::Gpu::Memory memory;
            std::vector<i64> shape;
            std::vector<i64> strides;
        };
        auto* const owner = new Owner{{}, memory, std::move(shape), std::move(strides)};
        owner->managed.owner = owner;
        owner->managed.release = [](Managed* self) { delete static_cast<Owner*>(self->owner); };
        owner->managed.tensor = {
            memory.get(),
            {device < 0 ? nb::device::cpu::value : nb::device::cuda::value, std::max(device, 0)},
            static_cast<std::int32_t>(owner->shape.size()),
            {type.first, type.second, 1},
            owner->shape.data(),
            owner->strides.data(),
            0};
        if constexpr (std::same_as<Managed, Versioned>) {
            owner->managed.flags = is_copy ? Versioned::copied : 0;
        }
        // Whoever takes the tensor renames the capsule, and releases it in their own time.
        return nb::steal(PyCapsule_New(&owner->managed, Managed::name, [](PyObject* self) {
            if (auto* const unused = inside<Managed>(self)) {
                unused->release(unused);
            }
        }));
    }
};

} // namespace

void bind_tensors(nb::module_& module) {
    module.attr("has_cuda") = LANERNG_HAS_CUDA != 0;
    const nb::exception<cuda::Error> error(module, "CudaError", PyExc_RuntimeError);
    module.def("current_gpu", [] { return detail::current_gpu(); });
    nb::class_<Capsule>(module, "Capsule")
        .def(nb::init<nb::handle>())
        .def_prop_ro("address",
                     [](const Capsule& c) {
                         return reinterpret_cast<std::uintptr_t>(c.tensor.data) +
                                c.tensor.byte_offset;
                     })
        .def_prop_ro("type",
                     [](const Capsule& c) {
                         const nb::dlpack::dtype type = c.tensor.dtype;
                         return nb::make_tuple(type.code, type.bits, type.lanes);
                     })
        .def_prop_ro("shape", [](const Capsule& c) { return c.list(c.tensor.shape); })
        .def_prop_ro("strides", [](const Capsule& c) { return c.list(c.tensor.strides); })
        .def_prop_ro("is_read_only", [](const Capsule& c) { return c.has(Versioned::read_only); })
        .def_prop_ro("is_copy", [](const Capsule& c) { return c.has(Versioned::copied); });
    nb::class_<DeviceMemory>(module, "DeviceMemory")
        .def_static("of", DeviceMemory::of)
        .def("after", &DeviceMemory::after)
        .def("copy", &DeviceMemory::copy, nb::call_guard<nb::gil_scoped_release>())
        .def("write", &DeviceMemory::write, nb::call_guard<nb::gil_scoped_release>())
        .def_prop_ro(
            "address",
            [](const DeviceMemory& m) { return reinterpret_cast<std::uintptr_t>(m.memory.get()); })
        .def("read", &DeviceMemory::read, nb::call_guard<nb::gil_scoped_release>())
        .def("capsule", &DeviceMemory::capsule<Unversioned>)
        .def("versioned_capsule", &DeviceMemory::capsule<Versioned>);
}

} // namespace lanerng::python
