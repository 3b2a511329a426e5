// What a Formula's function draws from.
#pragma once

#include <lanerng/detail/registry.hpp>
#include <lanerng/detail/sequence/each.hpp>
#include <lanerng/formula/real.hpp>

#include <array>
#include <optional>

#if __has_builtin(__builtin_COLUMN)
#define LANERNG_COLUMN __builtin_COLUMN()
#elif __has_builtin(__builtin_source_location)
#include <source_location>
#define LANERNG_COLUMN std::source_location::current().column()
#else
#define LANERNG_COLUMN 0
#endif

namespace lanerng {

namespace detail {

/// Where a draw is written. Compilers differ in the order in which they run the calls of one
/// statement. This lives until that statement ends, so its draws can be numbered from left to
/// right.
struct DrawSite {
    DrawSite(const char* in, unsigned at_line, unsigned at_column)
        : function(in), line(at_line), column(at_column) {}
    DrawSite(const DrawSite&) = delete;
    DrawSite& operator=(const DrawSite&) = delete;
    ~DrawSite();

    const char* function;
    unsigned line;
    unsigned column;
};

/// For each of a distribution's parameters, what stands in for its own value, if anything.
using GivenParameters = std::array<std::optional<Real>, ParameterBlock::most_columns>;

} // namespace detail

#define LANERNG_SITE                                                                               \
    const detail::DrawSite& site =                                                                 \
        detail::DrawSite(__builtin_FUNCTION(), __builtin_LINE(), LANERNG_COLUMN)

/// One sample's source of values. A whole number comes as a double.
class Draws {
public:
    /// Throws std::invalid_argument for a bad parameter.
    template <detail::Distribution D> Real draw(const D& distribution, LANERNG_SITE) {
        return detail_draw(detail::RuntimeDistribution::of(distribution), {}, &site);
    }

    // The same with stand-ins for D's first members, as in draw<Poisson>(rate).
    template <detail::HasParameters D> Real draw(const Real& a, LANERNG_SITE) {
        return draw_with<D>({a}, site);
    }
    template <detail::HasParameters D> Real draw(const Real& a, const Real& b, LANERNG_SITE) {
        return draw_with<D>({a, b}, site);
    }
    template <detail::HasParameters D>
    Real draw(const Real& a, const Real& b, const Real& c, LANERNG_SITE) {
        return draw_with<D>({a, b, c}, site);
    }
    template <detail::HasParameters D>
    Real draw(const Real& a, const Real& b, const Real& c, const Real& d, LANERNG_SITE) {
        return draw_with<D>({a, b, c, d}, site);
    }

    /// It takes a standard normal for each coordinate.
    std::vector<Real> draw(const MultivariateNormal& distribution) const;

    /// This is internal.
    Real detail_draw(detail::RuntimeDistribution distribution, const detail::GivenParameters& given,
                     const detail::DrawSite* site = nullptr) const;

private:
    friend detail::Recording;

    explicit Draws(detail::u32 recording) : recording_(recording) {}

    template <class D>
    Real draw_with(const detail::GivenParameters& given, const detail::DrawSite& site) {
        return detail_draw(detail::RuntimeDistribution::of(D{}), given, &site);
    }

    detail::u32 recording_;
};

#undef LANERNG_SITE
#undef LANERNG_COLUMN

} // namespace lanerng
