// The C interface's distributions and fills. All that they know of a distribution is in the
// registry.
#include "core/names.hpp"
#include "core/text.hpp"
#include "handles.hpp"

#include <algorithm>

using namespace lanerng;
using namespace lanerng::c;
using detail::DistributionInfo;
using detail::OutputType;
using detail::ParameterInfo;

namespace {

const DistributionInfo& info_named(const char* name) {
    const DistributionInfo* const info =
        detail::find_distribution(required(name, "the distribution's name"));
    if (info == nullptr) {
        throw std::invalid_argument("there is no distribution " + detail::in_quotes(name));
    }
    return *info;
}

/// Calls change(distribution, parameter), and notes that the parameter is given.
template <class Change>
lanerng_status set(lanerng_distribution* handle, const char* name, Change change) {
    return guarded([&] {
        const DistributionInfo& info = checked(handle).runtime.info();
        const auto found = std::ranges::find(
            info.parameters, std::string_view(required(name, "parameter")), &ParameterInfo::name);
        if (found == info.parameters.end()) {
            throw std::invalid_argument(info.name +
                                        (" has no parameter " + detail::in_quotes(name)));
        }
        change(handle->runtime, *found);
        handle->given |= 1U << (found - info.parameters.begin());
    });
}

/// The length of the vectors or points that a fill would give, or at most 1 for single numbers.
detail::u64 length_of(const detail::Piece& piece, detail::Request request) {
    const bool has_vectors = detail::all_distributions()[request.index].has_vectors;
    return has_vectors ? shape_of(request, piece.origin.kind).length : 1;
}
detail::u64 length_of(const detail::SobolState& points, detail::Request /*request*/) {
    return points.dimensions;
}

} // namespace

void c::fill(lanerng_generator& generator, const lanerng_distribution& distribution,
             lanerng_type type, void* out, std::size_t count, std::size_t first_extent) {
    const DistributionInfo& info = distribution.runtime.info();
    for (std::size_t i = 0; i < info.parameters.size(); ++i) {
        if (info.parameters[i].is_required && (distribution.given >> i & 1) == 0) {
            throw std::invalid_argument(info.name + std::string(" needs its ") +
                                        info.parameters[i].name);
        }
    }
    const auto output = static_cast<OutputType>(type);
    if (type < LANERNG_DOUBLE || type > LANERNG_BOOL ||
        is_real(output) != is_real(info.usual_type)) {
        throw std::invalid_argument(std::string(info.name) +
                                    (is_real(info.usual_type)
                                         ? " needs a buffer of doubles or floats"
                                         : " needs a buffer of integers") +
                                    ", got type " + std::to_string(type));
    }
    if (count != 0 &&
        reinterpret_cast<std::uintptr_t>(required(out, "out")) % size_of(output) != 0) {
        throw std::invalid_argument(std::string("out is not aligned for ") + name_of(output));
    }
    if (count > PTRDIFF_MAX / 8) {
        detail::throw_bad_word("count", "no more than memory could hold (was it negative?)", count);
    }
    const detail::Request request = distribution.runtime.request(output);
    generator.with_source([&](auto& source) {
        const detail::u64 length = first_extent == 0 ? 1 : length_of(source, request);
        if (length > 1 && length != first_extent) {
            const std::string wanted =
                std::to_string(length) + ", since each vector or point runs along it";
            detail::throw_bad_word("the array's first extent", wanted.c_str(), first_extent);
        }
        detail::fill(source, request, out, count, {generator.threads});
    });
}

const char* lanerng_distribution_name(size_t index) {
    const char* name = nullptr;
    guarded([&] {
        const auto all = detail::all_distributions();
        name = index < all.size() ? all[index].name : nullptr;
    });
    return name;
}

lanerng_status lanerng_distribution_create(const char* name, lanerng_distribution** made) {
    return guarded([&] {
        required(made, "made");
        *made = new lanerng_distribution{.runtime = detail::RuntimeDistribution(info_named(name))};
    });
}

lanerng_status lanerng_distribution_from_arrays(const char* name, const double* const* arrays,
                                                const size_t* lengths, size_t array_count,
                                                lanerng_distribution** made) {
    return guarded([&] {
        required(made, "made");
        const DistributionInfo& info = info_named(name);
        detail::Arrays copies(std::min(array_count, info.arrays.size() + 1));
        for (std::size_t i = 0; i < std::min(array_count, info.arrays.size()); ++i) {
            if (required(lengths, "lengths")[i] != 0) {
                const double* const first = required(required(arrays, "arrays")[i], info.arrays[i]);
                copies[i].assign(first, first + lengths[i]);
            }
        }
        *made = new lanerng_distribution{.runtime = {info, std::move(copies)}};
    });
}

void lanerng_distribution_free(lanerng_distribution* distribution) { release(distribution); }

lanerng_status lanerng_set_real(lanerng_distribution* distribution, const char* parameter,
                                double value) {
    return set(distribution, parameter,
               [&](auto& runtime, const ParameterInfo& which) { runtime.set(which, value); });
}

lanerng_status lanerng_set_integer(lanerng_distribution* distribution, const char* parameter,
                                   int64_t value) {
    return set(distribution, parameter,
               [&](auto& runtime, const ParameterInfo& which) { runtime.set(which, value); });
}

lanerng_status lanerng_set_choice(lanerng_distribution* distribution, const char* parameter,
                                  const char* value) {
    return set(distribution, parameter, [&](auto& runtime, const ParameterInfo& which) {
        const auto found = std::ranges::find(which.choices, required(value, "value"));
        if (found == which.choices.end()) {
            throw std::invalid_argument(
                which.name + std::string(" must be ") +
                (which.choices.empty() ? "a number" : detail::list_of(which.choices)) + ", got " +
                detail::in_quotes(value));
        }
        runtime.set(which, detail::i64{found - which.choices.begin() + 1});
    });
}

lanerng_status lanerng_fill_from(lanerng_generator* generator,
                                 const lanerng_distribution* distribution, lanerng_type type,
                                 void* out, size_t count) {
    return guarded([&] { fill(checked(generator), checked(distribution), type, out, count); });
}

lanerng_status lanerng_fill(lanerng_generator* generator, const char* distribution,
                            const double* parameters, size_t parameter_count, lanerng_type type,
                            void* out, size_t count) {
    return guarded([&] {
        const DistributionInfo& info = info_named(distribution);
        lanerng_distribution made{.runtime = detail::RuntimeDistribution(info)};
        for (std::size_t i = 0; i < parameter_count; ++i) {
            if (i == info.parameters.size() || info.parameters[i].replaces != nullptr) {
                throw std::invalid_argument(info.name + (" has " + std::to_string(i)) +
                                            " parameters, got " + std::to_string(parameter_count));
            }
            made.runtime.set(info.parameters[i], required(parameters, "parameters")[i]);
            made.given |= 1U << i;
        }
        fill(checked(generator), made, type, out, count);
    });
}
