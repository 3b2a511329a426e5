// The catalogue's distributions, from a name and Python values in the order of their parameters.
#pragma once

#include "strided.hpp"

#include <lanerng/detail/sequence/each.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace lanerng::python {

/// One parameter: a number, or an array that is broadcast to the values. No array is copied.
class Parameter {
public:
    Parameter() = default;
    explicit Parameter(double number) : real_(number) {}
    Parameter(nb::handle object, const std::vector<Axis>& shape) {
        if (PyFloat_Check(object.ptr())) {
            real_ = PyFloat_AsDouble(object.ptr());
        } else if (PyLong_Check(object.ptr())) {
            is_integer_ = nb::try_cast(object, integer_);
            real_ = PyLong_AsDouble(object.ptr());
            if (real_ == -1 && PyErr_Occurred() != nullptr) {
                PyErr_Clear();
                throw std::invalid_argument("a parameter is too large for a double");
            }
        } else {
            const ArrayView array(object);
            each_ = std::make_shared<const Each>(Each{array, Places(broadcast(array.axes, shape))});
        }
    }

    [[nodiscard]] bool varies() const { return each_ != nullptr; }

    // These two are for a single number.
    [[nodiscard]] double number() const { return real_; }
    void set(detail::RuntimeDistribution& distribution, const detail::ParameterInfo& which) const {
        is_integer_ ? distribution.set(which, integer_) : distribution.set(which, real_);
    }

    /// Writes its values from `first` on, as doubles.
    void fetch_reals(std::size_t first, std::size_t count, double* to) const {
        fetch_with(first, count, to,
                   [](auto x, std::size_t /*i*/) { return static_cast<double>(x); });
    }

    /// The same as a column of a ParameterBlock, which holds the bits of an integer parameter.
    void fetch(const detail::ParameterInfo& which, std::size_t first, std::size_t count,
               double* to) const {
        if (which.type == detail::ParameterInfo::Type::real) {
            fetch_reals(first, count, to);
            return;
        }
        fetch_with(first, count, to, [&]<class T>(T x, std::size_t i) {
            bool fits = true;
            if constexpr (std::floating_point<T>) {
                fits = std::abs(x) < 0x1p63 && x == std::floor(x);
            } else {
                fits = std::in_range<i64>(x);
            }
            if (!fits) {
                refuse_fraction(which, i);
            }
            return detail::bit_cast<double>(static_cast<i64>(x));
        });
    }

private:
    struct Each {
        ArrayView array;
        Places places;
    };

    [[noreturn]] static void refuse_fraction(const detail::ParameterInfo& which, std::size_t i) {
        detail::throw_for_element(
            i, std::invalid_argument(which.name +
                                     std::string(" must be a whole number within 64 bits")));
    }

    template <class Convert>
    void fetch_with(std::size_t first, std::size_t count, double* to, Convert convert) const {
        if (!varies()) {
            std::fill_n(to, count, is_integer_ ? convert(integer_, first) : convert(real_, first));
            return;
        }
        each_->array.with_type([&]<class T>(T /*zero*/) {
            each_->places.in_runs(
                first, count, [&](std::size_t done, std::ptrdiff_t offset, Axis run) {
                    const char* const from = each_->array.data + offset;
                    const auto copy = [&](Axis along) {
                        for (std::size_t i = 0; i < along.length; ++i) {
                            T x;
                            std::memcpy(&x, from + along.offset(i), sizeof x);
                            to[done + i] = convert(x, first + done + i);
                        }
                    };
                    // A stride that the compiler knows lets it use SIMD.
                    run.stride == sizeof(T) ? copy({run.length, sizeof(T)}) : copy(run);
                });
        });
    }

    double real_ = 0;
    i64 integer_ = 0;
    bool is_integer_ = false;
    std::shared_ptr<const Each> each_;
};

inline const detail::DistributionInfo& distribution_named(const char* name) {
    const detail::DistributionInfo* const info = detail::find_distribution(name);
    if (info == nullptr) {
        throw std::invalid_argument("there is no distribution " + std::string(name));
    }
    return *info;
}

/// It points into the Python objects, but needs no interpreter lock once it is made.
struct Parameters {
    /// `shape` is that of the values, if any parameter is an array.
    Parameters(const char* name, const nb::tuple& values, const std::vector<Axis>& shape = {})
        : info(&distribution_named(name)), count(std::min(values.size(), info->parameters.size())) {
        for (std::size_t i = 0; i < count; ++i) {
            list.at(i) = Parameter(values[i], shape);
            varies = varies || list[i].varies();
        }
    }

    /// For parameters that do not vary.
    [[nodiscard]] detail::RuntimeDistribution distribution() const {
        detail::RuntimeDistribution made(*info);
        for (std::size_t j = 0; j < count; ++j) {
            list[j].set(made, info->parameters[j]);
        }
        return by_inversion ? made.by_inversion() : made;
    }

    void fetch(std::size_t first, std::size_t some, detail::ParameterBlock& block) const {
        for (std::size_t j = 0; j < count; ++j) {
            list[j].fetch(info->parameters[j], first, some, block.column[j]);
        }
    }

    const detail::DistributionInfo* info;
    std::size_t count;
    std::array<Parameter, detail::ParameterBlock::most_columns> list;
    bool varies = false;
    bool by_inversion = false;
};

inline detail::RuntimeDistribution from_arrays(const char* name, const std::vector<Reals>& given) {
    detail::Arrays arrays(given.size());
    std::ranges::transform(given, arrays.begin(), as_vector);
    return {distribution_named(name), std::move(arrays)};
}

} // namespace lanerng::python
