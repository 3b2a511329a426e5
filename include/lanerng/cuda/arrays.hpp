// Jobs whose inputs are arrays in device memory. Like fill.hpp, this needs no nvcc, and gives the
// CPU's bits and the CPU's errors. An input may be the same memory as the output.
#pragma once

#include <lanerng/cuda/fill.hpp>
#include <lanerng/keyed.hpp>
#include <lanerng/permutation.hpp>

namespace lanerng::cuda {

/// One number for all the values, or a pointer to device memory that has one for each.
struct Parameter {
    template <class T>
    requires std::is_arithmetic_v<T> Parameter(const T* each) : value(detail::Numbers::of(each)) {}

    template <std::floating_point T> Parameter(T number) : value(static_cast<double>(number)) {}

    template <class T>
    requires std::integral<T> || std::is_enum_v<T> Parameter(T number)
        : value(static_cast<std::int64_t>(number)) {}

    std::variant<double, std::int64_t, detail::Numbers> value;
};

/// As the source's own fill_each, with D's first members in order: for example
/// fill_each<Normal>(rng, out, count, {means, 0.5}). A Generator refuses a distribution that may
/// reject attempts, and a batch of ids takes any. It waits for the stream, to check the parameters.
template <detail::HasParameters D, class Source, detail::StorableAs<D> T>
void fill_each(Source& source, T* out, std::size_t count,
               std::initializer_list<Parameter> parameters, Stream stream = nullptr) {
    detail::EachRequest request{detail::RuntimeDistribution::of(D{}), detail::output_type_of<T>};
    std::size_t k = 0;
    for (const Parameter& each : parameters) {
        request.set(k++, each.value);
    }
    detail::fill_each_on(*detail::open_gpu(stream), *detail::Access::state(source), request, out,
                         count);
}

/// Keyed::at for ids in device memory, which it copies. The batch stays on that device, and only
/// the calls in this namespace can draw from it. They all wait for their stream.
template <std::integral Id>
KeyedBatch at(const Keyed& keyed, const Id* ids, std::size_t count, std::uint64_t step,
              Stream stream = nullptr) {
    return KeyedBatch(detail::batch_on(*detail::open_gpu(stream),
                                       detail::Access::own_state(keyed).at(step),
                                       detail::Numbers::of(ids), count));
}

/// One choice from each of `count` rows of that length, for a Generator or a batch of ids. It waits
/// for the stream.
template <class Source, detail::OutputOf<Discrete> T, class Chance>
void categorical(Source& source, T* out, std::size_t count, const Chance* rows, std::size_t length,
                 Chances form = Chances::weights, Stream stream = nullptr) {
    detail::choose_in_rows_on(*detail::open_gpu(stream), *detail::Access::state(source),
                              {detail::Numbers::of(rows), length, form}, detail::output_type_of<T>,
                              out, count);
}

/// The items from place `first` on. It returns at once.
template <detail::OutputOf<Discrete> T>
void fill(const Permutation& order, T* out, std::size_t count, std::uint64_t first = 0,
          Stream stream = nullptr) {
    detail::permute_on(*detail::open_gpu(stream), detail::Access::own_state(order), false,
                       {.first = first}, detail::output_type_of<T>, out, count);
}

/// The item at each place. This and the next wait for the stream, to check their lists.
template <std::integral Index, detail::OutputOf<Discrete> T>
void take(const Permutation& order, const Index* places, T* out, std::size_t count,
          Stream stream = nullptr) {
    detail::permute_on(*detail::open_gpu(stream), detail::Access::own_state(order), false,
                       {detail::Numbers::of(places)}, detail::output_type_of<T>, out, count);
}

/// The place of each item.
template <std::integral Index, detail::OutputOf<Discrete> T>
void index(const Permutation& order, const Index* items, T* out, std::size_t count,
           Stream stream = nullptr) {
    detail::permute_on(*detail::open_gpu(stream), detail::Access::own_state(order), true,
                       {detail::Numbers::of(items)}, detail::output_type_of<T>, out, count);
}

/// Sets y to the formula's results at `count` points, one point after another. `x` has an array for
/// each argument, or for each coordinate.
inline void evaluate(const Formula& formula, const std::vector<const double*>& x, double* y,
                     std::size_t count, Stream stream = nullptr) {
    if (x.empty()) {
        throw std::invalid_argument("formula: it needs at least one array of values");
    }
    const detail::Recorded recorded = formula.detail_record(x.size());
    std::vector<detail::Numbers> inputs(x.size());
    std::ranges::transform(x, inputs.begin(), detail::Numbers::of<double>);
    detail::evaluate_on(*detail::open_gpu(stream), recorded, inputs, count,
                        {y, recorded.results, 1});
}

} // namespace lanerng::cuda
