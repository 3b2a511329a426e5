#include "processor/truncation.hpp"

#include <lanerng/catalogue.hpp>
#include <lanerng/detail/registry.hpp>

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace lanerng::detail {
namespace {

using Type = ParameterInfo::Type;

/// The visitor for Spec<D>::parameters.
template <class D> struct Describer {
    const D& distribution;
    DistributionInfo& info;

    template <class T> void optional(const char* name, const T& member, const char* help) {
        ParameterInfo parameter{name, help};
        parameter.offset = static_cast<std::size_t>(reinterpret_cast<const char*>(&member) -
                                                    reinterpret_cast<const char*>(&distribution));
        if constexpr (std::is_enum_v<T>) {
            static_assert(sizeof(T) == sizeof(i32));
            parameter.type = Type::choice;
            parameter.choices = {std::begin(Spec<D>::choices), std::end(Spec<D>::choices)};
        } else {
            parameter.type = std::is_integral_v<T> ? Type::integer : Type::real;
            parameter.usual = member;
            (std::is_integral_v<T> ? info.integers : info.reals) |= 1U << info.parameters.size();
        }
        info.parameters.push_back(parameter);
    }

    template <class T> void required(const char* name, const T& member, const char* help) {
        optional(name, member, help);
        info.parameters.back().is_required = true;
    }

    void alternative(const char* name, const char* other, D (*factory)(double), const char* help) {
        ParameterInfo parameter{name, help};
        parameter.replaces = other;
        parameter.apply = [factory](void* to, double value) { new (to) D(factory(value)); };
        info.parameters.push_back(parameter);
    }
};

template <class D> DistributionInfo describe_distribution() {
    DistributionInfo info{Spec<D>::name, Spec<D>::summary, Catalogue::index_of<D>(),
                          output_type_of<typename Spec<D>::Value>, VectorDistribution<D>};
    info.may_be_inverted = Distribution<D> && !std::same_as<D, Normal>;
    if constexpr (requires { Spec<D>::arrays; }) {
        info.arrays = {std::begin(Spec<D>::arrays), std::end(Spec<D>::arrays)};
        info.make = [](const Arrays& arrays) -> std::shared_ptr<const void> {
            return std::make_shared<const D>(Spec<D>::make(arrays));
        };
    } else {
        static_assert(sizeof(D) <= most_parameter_bytes && std::is_trivially_copyable_v<D>);
        D distribution;
        Describer<D> describer{distribution, info};
        Spec<D>::parameters(distribution, describer);
        new (info.defaults) D;
    }
    return info;
}

} // namespace

std::span<const DistributionInfo> all_distributions() {
    static const std::vector<DistributionInfo> all = [] {
        std::vector<DistributionInfo> list;
        Catalogue::for_each(
            [&]<class D>(std::type_identity<D>) { list.push_back(describe_distribution<D>()); });
        return list;
    }();
    return all;
}

// C names its distribution in each call, and a general hash would take longer than a draw.
const DistributionInfo* find_distribution(const char* name) {
    const auto place_of = [](const char* text) {
        return text[0] == 0 || text[1] == 0 ? 0U : (text[0] + 5U * text[1] + 17U * text[2]) % 256;
    };
    static const auto table = [&] {
        std::array<const DistributionInfo*, 256 + Catalogue::size> made{};
        for (const DistributionInfo& info : all_distributions()) {
            *std::find(made.begin() + place_of(info.name), made.end(), nullptr) = &info;
        }
        return made;
    }();
    const auto* found = table.data() + place_of(name);
    while (*found != nullptr && std::strcmp((*found)->name, name) != 0) {
        ++found;
    }
    return *found;
}

RuntimeDistribution::RuntimeDistribution(const DistributionInfo& info) : info_(&info) {
    if (info.make != nullptr) {
        throw std::invalid_argument(std::string(info.name) + " needs its " + info.arrays[0]);
    }
    std::memcpy(members_, info.defaults, sizeof members_);
}

RuntimeDistribution::RuntimeDistribution(const DistributionInfo& info, Arrays arrays)
    : info_(&info) {
    if (info.make == nullptr || arrays.size() > info.arrays.size()) {
        throw_bad_word((info.name + std::string(": the number of arrays")).c_str(),
                       std::to_string(info.arrays.size()).c_str(), arrays.size());
    }
    arrays.resize(info.arrays.size());
    table_ = info.make(arrays);
}

std::size_t RuntimeDistribution::columns() const {
    return std::ranges::count(info_->parameters, nullptr, &ParameterInfo::replaces);
}

double RuntimeDistribution::column(std::size_t k) const {
    const ParameterInfo& parameter = info_->parameters[k];
    const unsigned char* const member = members_ + parameter.offset;
    return parameter.type == Type::choice
               ? bit_cast<double>(i64{Scalar<i32, Type>::load(member).value})
               : Scalar<double, Type>::load(member).value;
}

void RuntimeDistribution::set(const ParameterInfo& parameter, double value) {
    if (parameter.replaces != nullptr) {
        parameter.apply(members_, value);
    } else if (parameter.type == Type::real) {
        std::memcpy(members_ + parameter.offset, &value, sizeof value);
    } else if (const i64 whole = truncated(value); value == static_cast<double>(whole)) {
        set(parameter, whole);
    } else {
        throw std::invalid_argument(std::string(parameter.name) +
                                    " must be a whole number within 64 bits");
    }
}

void RuntimeDistribution::set(const ParameterInfo& parameter, i64 value) {
    if (parameter.type == Type::real) {
        set(parameter, static_cast<double>(value));
    } else if (parameter.type == Type::integer) {
        std::memcpy(members_ + parameter.offset, &value, sizeof value);
    } else {
        const auto choice = static_cast<i32>(std::clamp<i64>(value, INT32_MIN, INT32_MAX));
        std::memcpy(members_ + parameter.offset, &choice, sizeof choice);
    }
}

} // namespace lanerng::detail
