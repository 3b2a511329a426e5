// The C interface's distributions and fills. All that they know of a distribution is in the
// registry.
#include "distributions/names.hpp"
#include "handles.hpp"
#include "sequence/bulk.hpp"
#include "text/text.hpp"

#include <algorithm>
#include <cstring>
#include <iterator>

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

/// Calls change(distribution, parameter), and notes that the parameter is given. If that returns
/// a column, it is the parameter's array.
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
        const auto place = static_cast<std::size_t>(found - info.parameters.begin());
        std::optional<std::vector<double>> array;
        if constexpr (std::is_void_v<decltype(change(handle->runtime, *found))>) {
            change(handle->runtime, *found);
        } else {
            array = change(handle->runtime, *found);
        }
        // An alternative stands for the only member.
        handle->arrays[found->replaces == nullptr ? place : 0] = std::move(array);
        handle->given |= 1U << place;
    });
}

/// The member as a ParameterBlock holds it.
double cell_of(const detail::RuntimeDistribution& runtime, const ParameterInfo& member) {
    const auto* const bytes =
        static_cast<const char*>(runtime.request({}).distribution) + member.offset;
    if (member.type == ParameterInfo::Type::choice) {
        return detail::bit_cast<double>(detail::i64{detail::sampler_at<detail::i32>(bytes)});
    }
    return detail::sampler_at<double>(bytes);
}

template <class T>
std::vector<double> column_of(detail::RuntimeDistribution runtime, const ParameterInfo& which,
                              const void* values, std::size_t count) {
    const std::span given(static_cast<const T*>(values), count);
    if (which.replaces == nullptr && which.type == ParameterInfo::Type::real) {
        return {given.begin(), given.end()};
    }
    const ParameterInfo& member = which.replaces == nullptr ? which : runtime.info().parameters[0];
    std::vector<double> column(count);
    for (std::size_t i = 0; i < count; ++i) {
        try {
            if constexpr (std::signed_integral<T>) {
                runtime.set(which, detail::i64{given[i]});
            } else if (std::integral<T> && given[i] <= static_cast<T>(INT64_MAX)) {
                runtime.set(which, static_cast<detail::i64>(given[i]));
            } else {
                runtime.set(which, static_cast<double>(given[i]));
            }
        } catch (const std::invalid_argument& error) {
            detail::throw_for_element(i, error);
        }
        column[i] = cell_of(runtime, member);
    }
    return column;
}

bool has_arrays(const lanerng_distribution& distribution) {
    return std::ranges::any_of(distribution.arrays,
                               [](const auto& array) { return array.has_value(); });
}

/// What a ParameterSource calls, for that many values. An array may also have one `row` of them.
auto fetcher_for(const lanerng_distribution& distribution, std::size_t count, std::size_t row) {
    const DistributionInfo& info = distribution.runtime.info();
    for (std::size_t k = 0; k < std::size(distribution.arrays); ++k) {
        if (const auto& array = distribution.arrays[k];
            array && array->size() != count && array->size() != row) {
            const std::string wanted =
                std::to_string(count) + ", one for each value" +
                (row == count ? "" : ", or " + std::to_string(row) + ", one for each id");
            detail::throw_bad_word(
                ("the length of the array for " + std::string(info.parameters[k].name)).c_str(),
                wanted.c_str(), array->size());
        }
    }
    return [&](std::size_t first, std::size_t some, detail::ParameterBlock& block) {
        for (std::size_t k = 0;
             k < info.parameters.size() && info.parameters[k].replaces == nullptr; ++k) {
            if (const auto& array = distribution.arrays[k]) { // No block goes on into the next row.
                std::memcpy(block.column[k], array->data() + first % array->size(),
                            some * sizeof(double));
            } else {
                std::fill_n(block.column[k], some,
                            cell_of(distribution.runtime, info.parameters[k]));
            }
        }
    };
}

detail::Request checked_request(const lanerng_distribution& distribution, lanerng_type type,
                                const void* out, std::size_t count) {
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
    require_memory(out, count, "out");
    if (count != 0 && (reinterpret_cast<std::uintptr_t>(out) & (size_of(output) - 1)) != 0) {
        throw std::invalid_argument(std::string("out is not aligned for ") + name_of(output));
    }
    return distribution.runtime.request(output);
}

} // namespace

void c::fill(detail::AnySource source, unsigned threads, const lanerng_distribution& distribution,
             lanerng_type type, void* out, std::size_t count, std::size_t first_extent) {
    const detail::Request request = checked_request(distribution, type, out, count);
    if (has_arrays(distribution)) {
        auto* const* const batch = std::get_if<detail::IdBatch*>(&source.pointer);
        auto fetch = fetcher_for(distribution, count, batch != nullptr ? (*batch)->size() : count);
        (distribution.is_inverted ? detail::invert_each : detail::fill_each)(
            source, request.index, request.type, detail::ParameterSource::of(fetch, true), out,
            count, {threads});
        return;
    }
    if (const std::size_t unit = first_extent == 0 ? 1 : unit_of(source, request, 0);
        unit > 1 && unit != first_extent) {
        const std::string wanted =
            std::to_string(unit) + ", since each vector or point runs along it";
        detail::throw_bad_word("the array's first extent", wanted.c_str(), first_extent);
    }
    const detail::OwnedRequest own =
        distribution.is_inverted ? inverted(request) : detail::OwnedRequest{request, nullptr};
    detail::fill(source, own.request, out, count, {threads});
}

void c::fill(lanerng_generator& generator, const lanerng_distribution& distribution,
             lanerng_type type, void* out, std::size_t count, std::size_t first_extent) {
    generator.with_source([&](detail::AnySource source) {
        fill(source, generator.threads, distribution, type, out, count, first_extent);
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
    if (parameter != nullptr && std::string_view(parameter) == "method") {
        bool is_own = false;
        const lanerng_status status = guarded([&] {
            is_own = !checked(distribution).runtime.info().may_be_inverted;
            if (!is_own && std::string_view(required(value, "value")) != "inversion") {
                throw std::invalid_argument("method must be inversion, got " +
                                            detail::in_quotes(value));
            }
            distribution->is_inverted = !is_own;
        });
        if (!is_own) {
            return status;
        }
    }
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

lanerng_status lanerng_set_array(lanerng_distribution* distribution, const char* parameter,
                                 lanerng_type type, const void* values, size_t count) {
    return set(distribution, parameter, [&](auto& runtime, const ParameterInfo& which) {
        constexpr decltype(&column_of<double>) readers[] = {
            column_of<double>,  column_of<float>,    column_of<int64_t>,
            column_of<int32_t>, column_of<uint64_t>, column_of<uint32_t>};
        if (type < LANERNG_DOUBLE || type > LANERNG_UINT32) {
            throw std::invalid_argument(
                "an array of parameters needs a type of 64 or 32 bits, got type " +
                std::to_string(type));
        }
        require_memory(values, count, "values");
        const detail::StandardFloatMode mode;
        return readers[type](runtime, which, values, count);
    });
}

lanerng_status lanerng_fill_from(lanerng_generator* generator,
                                 const lanerng_distribution* distribution, lanerng_type type,
                                 void* out, size_t count) {
    if (distribution != nullptr && distribution->tag == lanerng_distribution::own_tag &&
        !distribution->is_inverted && !has_arrays(*distribution)) {
        const DistributionInfo& info = distribution->runtime.info();
        const unsigned members = info.reals | info.integers;
        double numbers[detail::ParameterBlock::most_columns] = {};
        // An alternative or a choice has a bit of its own, which is not among the members'.
        bool are_exact = (distribution->given & ~members) == 0;
        for (unsigned k = 0; are_exact && members >> k != 0; ++k) {
            numbers[k] = cell_of(distribution->runtime, info.parameters[k]);
            if ((info.integers >> k & 1) != 0) {
                const auto whole = detail::bit_cast<detail::i64>(numbers[k]);
                are_exact = whole > -(detail::i64{1} << 53) && whole < detail::i64{1} << 53;
                numbers[k] = static_cast<double>(whole);
            }
        }
        if (const lanerng_status status =
                are_exact ? quick_fills[info.index](generator, numbers, distribution->given, type,
                                                    out, count)
                          : not_quick;
            status != not_quick) {
            return status;
        }
    }
    return guarded([&] { fill(checked(generator), checked(distribution), type, out, count); });
}

lanerng_status lanerng_fill(lanerng_generator* generator, const char* distribution,
                            const double* parameters, size_t parameter_count, lanerng_type type,
                            void* out, size_t count) {
    if (distribution != nullptr && parameter_count <= (parameters == nullptr ? 0U : 4U)) {
        const DistributionInfo* const info = detail::find_distribution(distribution);
        if (const lanerng_status status =
                info == nullptr
                    ? not_quick
                    : quick_fills[info->index](generator, parameters, (1U << parameter_count) - 1,
                                               type, out, count);
            status != not_quick) {
            return status;
        }
    }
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
