// The catalogue's distributions, from a name and Python values in the order of their parameters.
#pragma once

#include <lanerng/lanerng.hpp>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <map>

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

    void read(const char* /*name*/, std::size_t i, double& to) const {
        to = each_ == nullptr ? real_
             : is_integer_    ? static_cast<double>(at<i64>(i))
                              : at<double>(i);
    }
    void read(const char* name, std::size_t i, i64& to) const {
        double real = 0;
        read(name, i, real);
        if (!is_integer_ && !(real > -0x1p63 && real < 0x1p63 &&
                              real == static_cast<double>(static_cast<i64>(real)))) {
            throw std::invalid_argument(std::string(name) +
                                        " must be a whole number within 64 bits");
        }
        to = !is_integer_ ? static_cast<i64>(real) : each_ == nullptr ? integer_ : at<i64>(i);
    }
    void read(const char* name, std::size_t i, NormalMethod& to) const {
        i64 number = 0;
        read(name, i, number);
        to = static_cast<NormalMethod>(number);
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

/// It points into the Python objects, but needs no interpreter lock once it is made.
class Parameters {
public:
    Parameters(std::string_view name, const nb::tuple& values) : apply_(table().at(name)) {
        for (std::size_t i = 0; i < values.size(); ++i) {
            list_.at(i) = Parameter(values[i]);
            varies_ = varies_ || list_[i].varies();
        }
    }

    [[nodiscard]] bool varies() const { return varies_; }

    /// Calls use(request) with the parameters of value i.
    void with_request(std::size_t i, detail::OutputType type,
                      const std::function<void(detail::Request)>& use) const {
        apply_({list_.data(), i}, type, use);
    }

private:
    struct Setter {
        const Parameter* next;
        std::size_t i;

        void optional(const char* name, auto& member, const char* /*help*/) {
            next++->read(name, i, member);
        }
        void required(const char* name, auto& member, const char* help) {
            optional(name, member, help);
        }
        void alternative(auto... /*unused*/) {}
        void table(auto& /*unused*/) {}
    };
    using Apply = void (*)(Setter, detail::OutputType, const std::function<void(detail::Request)>&);

    /// From a shape and a limit: a Pareto up to the limit, and a standard exponential past it.
    static void pareto_or_exponential(Setter source, detail::OutputType type,
                                      const std::function<void(detail::Request)>& use) {
        Pareto pareto;
        double limit = 0;
        source.required("shape", pareto.shape, "");
        source.required("limit", limit, "");
        const Exponential standard;
        use(pareto.shape > limit && detail::is_finite(pareto.shape)
                ? detail::Request::of(standard, type)
                : detail::Request::of(pareto, type));
    }

    static const std::map<std::string_view, Apply>& table() {
        static const auto by_name = [] {
            std::map<std::string_view, Apply> made;
            detail::Catalogue::for_each([&]<class D>(const D& /*kind*/) {
                made[detail::Spec<D>::name] = [](Setter source, detail::OutputType type,
                                                 const std::function<void(detail::Request)>& use) {
                    D d;
                    detail::Spec<D>::parameters(d, source);
                    use(detail::Request::of(d, type));
                };
            });
            made["pareto-or-exponential"] = pareto_or_exponential;
            return made;
        }();
        return by_name;
    }

    Apply apply_;
    std::array<Parameter, 4> list_;
    bool varies_ = false;
};

} // namespace lanerng::python
