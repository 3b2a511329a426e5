// Inversion for any distribution: each value is the quantile of one draw.
#pragma once

#include <lanerng/catalogue.hpp>
#include <lanerng/detail/sequence/request.hpp>

namespace lanerng {
namespace detail {

/// These need no table to be a rising function of one draw on every engine.
using AlwaysInverted = TypeList<Uniform, Cauchy, Logistic, Pareto, Triangular, Power,
                                TruncatedNormal, Empirical, Density, Bernoulli, Equilikely>;

/// Whether that entry of the catalogue makes its values by inversion, whatever its parameters.
inline bool is_always_inverted(u32 distribution) {
    bool is_always = false;
    AlwaysInverted::for_each([&]<class D>(std::type_identity<D> /*type*/) {
        is_always |= distribution == Catalogue::index_of<D>() && !std::same_as<D, Pareto>;
    });
    return is_always;
}

} // namespace detail

/// The same distribution as a rising function of one draw. Unless it is that already, or a Normal,
/// the result is a Density or a Discrete, which takes about a millisecond to make. Throws
/// std::invalid_argument for parameters beyond the ranges in docs/densities.md.
template <detail::Distribution D> auto by_inversion(const D& distribution) {
    using namespace detail;
    if constexpr (std::same_as<D, Normal>) {
        return Normal{distribution.mean, distribution.stddev, NormalMethod::inversion};
    } else if constexpr (std::same_as<D, Pareto>) {
        return Pareto{distribution.shape, distribution.scale,
                      distribution.start == ParetoStart::zero ? ParetoStart::detail_zero_rising
                                                              : distribution.start};
    } else if constexpr (AlwaysInverted::has<D>) {
        return distribution;
    } else {
        using Value = typename Spec<D>::Value;
        using Table = std::conditional_t<std::floating_point<Value>, Density, Discrete>;
        return Table(*static_cast<const Table*>(
            inverted(Request::of(distribution, output_type_of<Value>)).request.distribution));
    }
}

} // namespace lanerng
