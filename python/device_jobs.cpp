// The jobs whose inputs are arrays on a GPU.
#include "tensors.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

namespace lanerng::python {
namespace {

using detail::Numbers;

std::vector<std::size_t> shape_of(nb::handle array) {
    return nb::cast<std::vector<std::size_t>>(array.attr("shape"));
}

std::size_t number_of(nb::handle array, const char* name) {
    return nb::cast<std::size_t>(array.attr(name));
}

void* address_of(nb::handle array) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): Python knows an address only as a number.
    return reinterpret_cast<void*>(number_of(array, "address"));
}

char kind_of(nb::handle array) { return nb::cast<char>(array.attr("dtype").attr("kind")); }

UsedGpu gpu_of(nb::handle array) {
    return UsedGpu(nb::cast<int>(array.attr("device")), number_of(array, "stream"));
}

/// Each value is a number or an OnDevice.
template <class Source>
void fill_each(Shared<Source>& shared, const char* name, const nb::tuple& values, nb::handle out,
               bool by_inversion) {
    DeviceOutput to(out);
    const detail::DistributionInfo& info = distribution_named(name);
    detail::EachRequest request{detail::RuntimeDistribution(info), to.values.type, by_inversion};
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (nb::hasattr(values[k], "address")) {
            request.set(k, to.input(values[k]));
        } else {
            Parameter(values[k], {}).set(request.fixed, info.parameters.at(k));
        }
    }
    shared.at_length([&](Source& source) {
        to.run([&] { fill_each_on(*to.gpu, source, request, to.values.data, to.values.count); });
    });
}

template <class Source>
void categorical(Shared<Source>& shared, nb::handle chances, bool are_logits, nb::handle out) {
    DeviceOutput to(out);
    const std::size_t length = shape_of(chances).back();
    const detail::RowsOnDevice rows{to.input(chances, {&length, 1}), length,
                                    are_logits ? Chances::logits : Chances::weights,
                                    number_of(chances, "size") == length};
    shared.at_length([&](Source& source) {
        choose_in_rows_on(*to.gpu, source, rows, to.values.type, to.values.data, to.values.count);
    });
}

/// With no list, index i is first + i step.
void permute(const detail::Bijection& order, bool is_inverse, nb::handle list, u64 first, i64 step,
             nb::handle out) {
    DeviceOutput to(out);
    const detail::IndicesOnDevice indices{
        list.is_none() ? std::nullopt : std::optional(to.input(list)), first, step, !is_inverse};
    const nb::gil_scoped_release released;
    to.run([&] {
        permute_on(*to.gpu, order, is_inverse, indices, to.values.type, to.values.data,
                   to.values.count);
    });
}

/// The first axis of `out` runs over the results.
void evaluate_on_gpu(const detail::Recorded& formula, const nb::list& arrays, nb::handle out) {
    DeviceOutput to(out);
    to.shape.erase(to.shape.begin());
    std::vector<Numbers> inputs;
    for (const nb::handle each : arrays) {
        inputs.push_back(to.input(each));
    }
    const std::size_t count = to.values.count / formula.results;
    const nb::gil_scoped_release released;
    to.run([&] {
        evaluate_on(*to.gpu, formula, inputs, count,
                    {static_cast<double*>(to.values.data), 1, count});
    });
}

SharedBatch batch_at(u64 seed, u64 purpose, nb::handle ids, u64 step) {
    const Numbers list = numbers_of(ids, shape_of(ids));
    const std::size_t count = number_of(ids, "size");
    const UsedGpu gpu = gpu_of(ids);
    const nb::gil_scoped_release released;
    return SharedBatch(batch_on(*gpu, detail::Address::of(seed, purpose).at(step), list, count));
}

template <class Source> void bind_source(nb::class_<Shared<Source>>& type) {
    type.def("fill_each_on_gpu", fill_each<Source>).def("categorical_on_gpu", categorical<Source>);
}

} // namespace

Numbers numbers_of(nb::handle array, std::span<const std::size_t> shape) {
    const char kind = kind_of(array);
    Numbers numbers{address_of(array),
                    kind == 'f'   ? Numbers::Kind::real
                    : kind == 'V' ? Numbers::Kind::bfloat16
                    : kind == 'i' ? Numbers::Kind::signed_integer
                                  : Numbers::Kind::unsigned_integer,
                    nb::cast<detail::u32>(array.attr("dtype").attr("itemsize")),
                    nb::cast<i64>(array.attr("shift"))};
    const auto strides = nb::cast<std::vector<std::ptrdiff_t>>(array.attr("strides"));
    std::vector<Axis> own;
    for (const std::size_t length : shape_of(array)) {
        own.push_back({length, strides.at(own.size())});
    }
    std::vector<Axis> wanted(shape.size());
    std::ranges::transform(shape, wanted.begin(), [](std::size_t each) { return Axis{each, 0}; });
    const std::vector<Axis> axes = Places(broadcast(own, wanted)).axes();
    if (axes.size() > Numbers::most_axes) {
        throw std::invalid_argument("on a GPU, an array that is not contiguous may have 8 axes");
    }
    numbers.axis_count = static_cast<detail::u32>(axes.size());
    std::ranges::transform(axes, numbers.axes, [](Axis each) {
        return Numbers::Axis{each.length, each.stride};
    });
    return numbers;
}

DeviceOutput::DeviceOutput(nb::handle out)
    : gpu(gpu_of(out)), values{type_of(kind_of(out), number_of(out.attr("dtype"), "itemsize")),
                               address_of(out), number_of(out, "size"), 1, &*gpu},
      shape(shape_of(out)), waits(nb::cast<bool>(out.attr("waits"))) {}

Numbers DeviceOutput::input(nb::handle array, std::span<const std::size_t> more) {
    waits = true; // Its owner may free it as soon as the call returns.
    std::vector<std::size_t> whole = shape;
    whole.insert(whole.end(), more.begin(), more.end());
    return numbers_of(array, whole);
}

void bind_device_jobs(nb::module_& module, nb::class_<State>& state,
                      nb::class_<SharedBatch>& batch) {
    using nb::arg;
    bind_source(state);
    bind_source(batch);
    batch.def_static("at_on_gpu", batch_at);
    module.def("permute_on_gpu", permute, arg(), arg(), arg().none(), arg(), arg(), arg());
    module.def("evaluate_on_gpu", evaluate_on_gpu);
}

} // namespace lanerng::python
