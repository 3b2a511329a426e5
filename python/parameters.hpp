// The catalogue's distributions, from a name and Python values in the order of their parameters.
#pragma once

#include "state.hpp"

#include <lanerng/detail/sequence/each.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace lanerng::python {

/// One parameter: a number, or an array with one for each value.
class Parameter {
public:
    Parameter() = default;
    explicit Parameter(nb::handle object) {
        if (PyFloat_Check(object.ptr())) {
            real_ = PyFloat_AS_DOUBLE(object.ptr());
        } else if (PyLong_Check(object.ptr())) {
            is_integer_ = nb::try_cast(object, integer_);
            real_ = PyLong_AsDouble(object.ptr());
            if (real_ == -1 && PyErr_Occurred() != nullptr) {
                PyErr_Clear();
                throw std::invalid_argument("a parameter is too large for a double");
            }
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

    /// Writes its values from `first` on, as a column of a ParameterBlock.
    void fetch(const detail::ParameterInfo& which, std::size_t first, std::size_t count,
               double* to) const {
        const bool wants_integer = which.type != detail::ParameterInfo::Type::real;
        if (each_ != nullptr && is_integer_ == wants_integer) {
            std::memcpy(to, static_cast<const double*>(each_) + first, count * sizeof(double));
        } else if (each_ == nullptr) {
            std::fill_n(to, count,
                        !wants_integer ? real_
                        : is_integer_  ? detail::bit_cast<double>(integer_)
                                       : whole(which, first));
        } else {
            for (std::size_t i = 0; i < count; ++i) {
                to[i] = wants_integer ? whole(which, first + i) : real(first + i);
            }
        }
    }

    [[nodiscard]] double real(std::size_t i) const {
        return each_ == nullptr ? real_
               : is_integer_    ? static_cast<double>(at<i64>(i))
                                : at<double>(i);
    }

    [[nodiscard]] bool varies() const { return each_ != nullptr; }

private:
    /// The bits of the integer that a real stands for.
    [[nodiscard]] double whole(const detail::ParameterInfo& which, std::size_t i) const {
        const double x = real(i);
        if (!(std::abs(x) < 0x1p63 && x == std::floor(x))) {
            detail::throw_for_element(
                i, std::invalid_argument(which.name +
                                         std::string(" must be a whole number within 64 bits")));
        }
        return detail::bit_cast<double>(static_cast<i64>(x));
    }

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

    /// Fills with parameters that vary. The piece moves only on success.
    void fill_each(Piece& piece, OutputType type, void* out, std::size_t count) const {
        if (has_limit_) {
            Piece moved = piece;
            for (std::size_t i = 0; i < count; ++i) {
                detail::draw(moved, at(i).request(type),
                             static_cast<char*>(out) + i * size_of(type));
            }
            piece = moved;
            return;
        }
        auto fetch = [this](std::size_t first, std::size_t some, detail::ParameterBlock& block) {
            for (std::size_t j = 0; j < count_; ++j) {
                list_[j].fetch(info_.parameters[j], first, some, block.column[j]);
            }
        };
        detail::fill_each(piece, info_.index, type, detail::ParameterSource::of(fetch), out, count,
                          Isa::automatic);
    }

    [[nodiscard]] OutputType usual_type() const { return info_.usual_type; }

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

inline detail::RuntimeDistribution from_arrays(std::string_view name,
                                               const std::vector<Reals>& given) {
    detail::Arrays arrays(given.size());
    std::ranges::transform(given, arrays.begin(), as_vector);
    return {distribution_named(name), std::move(arrays)};
}

} // namespace lanerng::python
