// A function of yours, recorded and then run in the library's lanes. docs/formulas.md is its
// manual.
#pragma once

#include <lanerng/formula/recorded.hpp>

namespace lanerng {

class Formula;

namespace detail {

template <class F, std::size_t... I>
auto call_with_reals(F& f, std::span<const Real> x, std::index_sequence<I...> /*places*/)
    -> decltype(f(x[I]...)) {
    return f(x[I]...);
}

/// The number of Reals that F takes, from 1 to 8, or else 0.
template <class F, std::size_t N = 1> consteval std::size_t reals_taken() {
    if constexpr (requires(F & f) { call_with_reals(f, {}, std::make_index_sequence<N>{}); }) {
        return N;
    } else if constexpr (N < 8) {
        return reals_taken<F, N + 1>();
    } else {
        return 0;
    }
}

template <class Given> std::vector<Real> as_results(const Given& given) {
    if constexpr (std::ranges::range<Given>) {
        return {std::ranges::begin(given), std::ranges::end(given)};
    } else {
        return {Real(given)};
    }
}

/// It lets a call with a Formula find the overloads in this namespace.
struct FormulaBase {};

} // namespace detail

/// Its results have the same bits on every machine. It calls its function twice at each use, so it
/// sees what that function's captures hold then. A mistake throws std::invalid_argument.
class Formula : public detail::FormulaBase {
public:
    /// The function takes a Draws&, or a std::span<const Real> for a point, or 1 to 8 Reals. It
    /// returns a Real, or a std::array or std::vector of them.
    template <class F>
    requires(!std::same_as<F, Formula>) explicit Formula(F function) {
        if constexpr (std::invocable<F&, Draws&>) {
            function_ = [function](Draws& rng, std::span<const Real> /*x*/) mutable {
                return detail::as_results(function(rng));
            };
        } else if constexpr (std::invocable<F&, std::span<const Real>>) {
            inputs_ = any_number;
            function_ = [function](Draws& /*rng*/, std::span<const Real> x) mutable {
                return detail::as_results(function(x));
            };
        } else {
            constexpr std::size_t inputs = detail::reals_taken<F>();
            static_assert(inputs != 0, "a Formula's function takes a lanerng::Draws&, a "
                                       "std::span<const lanerng::Real>, or 1 to 8 lanerng::Reals");
            inputs_ = inputs;
            function_ = [function](Draws& /*rng*/, std::span<const Real> x) mutable {
                return detail::as_results(
                    detail::call_with_reals(function, x, std::make_index_sequence<inputs>{}));
            };
        }
    }

    /// Sets y to the results at each x, one point after another. The two may be the same memory if
    /// there is one result.
    void operator()(std::span<const double> x, std::span<double> y,
                    FillOptions options = {}) const {
        (*this)(std::span(&x, 1), y, options);
    }
    /// The same with a span for each argument, or for each coordinate.
    void operator()(std::span<const std::span<const double>> x, std::span<double> y,
                    FillOptions options = {}) const;

    // These are internal. A formula of draws has no inputs.
    [[nodiscard]] detail::Recorded detail_record(std::size_t inputs) const;
    [[nodiscard]] detail::Mapping detail_mapping() const { return mapping_of(detail_record(1)); }

private:
    static constexpr std::size_t any_number = SIZE_MAX;

    detail::Recordable function_;
    std::size_t inputs_ = 0;
};

namespace detail {

template <> struct Spec<Formula> { using Value = double; };

inline FormulaRequest request_for(const Formula& formula, OutputType type) {
    return {formula.detail_record(0), type};
}

} // namespace detail
} // namespace lanerng
