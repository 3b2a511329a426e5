// The catalogue's distributions, from a name and Python values in the order of their parameters.
#pragma once

#include <lanerng/detail/registry.hpp>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <array>

namespace lanerng::python {

namespace nb = nanobind;
using detail::i64;

/// One parameter: a number, or an array with one for each value.
class Parameter {
public:
    Parameter() = default;
    explicit Parameter(nb::handle object) {
        if (PyFloat_Check(object.ptr())) {
            real_ = nb::cast<double>(object);
        } else if (PyLong_Check(object.ptr())) {
            is_integer_ = nb::try_cast(object, integer_);
            real_ = static_cast<double>(nb::float_(object));
        } else {
            const auto array =
                nb::cast<nb::ndarray<nb::ro, nb::c_contig, nb::ndim<1>>>(object, false);
            is_integer_ = array.dtype() == nb::dtype<i64>();
            each_ = array.data();
        }
    }

    /// Gives the distribution this parameter's value number i.
    void set(detail::RuntimeDistribution& distribution, const detail::ParameterInfo& which,
             std::size_t i) const {
        if (is_integer_) {
            distribution.set(which, each_ == nullptr ? integer_ : at<i64>(i));
        } else {
            distribution.set(which, real(i));
        }
    }

    [[nodiscard]] double real(std::size_t i) const {
        return each_ == nullptr ? real_
               : is_integer_    ? static_cast<double>(at<i64>(i))
                                : at<double>(i);
    }

    [[nodiscard]] bool varies() const { return each_ != nullptr; }

private:
    template <class T> [[nodiscard]] T at(std::size_t i) const {
        return static_cast<const T*>(each_)[i];
    }

    double real_ = 0;
    i64 integer_ = 0;
    bool is_integer_ = false;
    const void* each_ = nullptr;
};

inline const detail::DistributionInfo& distribution_named(std::string_view name) {
    const detail::DistributionInfo* const info = detail::find_distribution(name);
    if (info == nullptr) {
        throw std::invalid_argument("there is no distribution " + std::string(name));
    }
    return *info;
}

/// It points into the Python objects, but needs no interpreter lock once it is made.
///
/// Beside the registry's names there is "pareto-or-exponential", from a shape and a limit: a Pareto
/// up to the limit, and a standard exponential past it.
class Parameters {
public:
    Parameters(std::string_view name, const nb::tuple& values)
        : has_limit_(name == "pareto-or-exponential"),
          info_(distribution_named(has_limit_ ? "pareto" : name)),
          count_(has_limit_ ? 1 : std::min(values.size(), info_.parameters.size())) {
        for (std::size_t i = 0; i < values.size(); ++i) {
            list_.at(i) = Parameter(values[i]);
            varies_ = varies_ || list_[i].varies();
        }
    }

    [[nodiscard]] bool varies() const { return varies_; }

    /// The distribution of value i.
    [[nodiscard]] detail::RuntimeDistribution at(std::size_t i) const {
        if (has_limit_ && list_[0].real(i) > list_[1].real(i) &&
            detail::is_finite(list_[0].real(i))) {
            return detail::RuntimeDistribution(distribution_named("exponential"));
        }
        detail::RuntimeDistribution distribution(info_);
        for (std::size_t j = 0; j < count_; ++j) {
            list_[j].set(distribution, info_.parameters[j], i);
        }
        return distribution;
    }

private:
    bool has_limit_;
    const detail::DistributionInfo& info_;
    std::size_t count_;
    std::array<Parameter, 4> list_;
    bool varies_ = false;
};

} // namespace lanerng::python
