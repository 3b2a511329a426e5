// A stretch of x on which a density is modelled by one formula.
#pragma once

#include "arithmetic.hpp"

#include <array>
#include <span>

namespace lanerng::detail::density {

/// base + offset, which may have more digits than a double.
struct Place {
    double base;
    double offset;

    [[nodiscard]] double rounded() const { return base + offset; }
    [[nodiscard]] double after(const Place& other) const {
        return (base - other.base) + (offset - other.offset);
    }
};

struct Panel {
    static constexpr std::size_t degree = 16;
    /// The density times the width, at each of the nodes.
    using Samples = std::array<double, degree + 1>;

    /// No panel is narrower than so many doubles, or its nodes would run together.
    static constexpr double least_doubles = 1024;

    double low;
    double high;
    double mass = 0;
    double error = 0; ///< In the mass up to any place.

    /// If it is not 0, the mass within a distance of `low` grows as this power of that distance. If
    /// it is negative, the same holds for `high` and the power's size.
    double power = 0;
    /// Otherwise the mass up to t, from -1 to 1, is this series of Chebyshev's polynomials.
    std::array<double, degree + 2> series{};
    std::size_t terms = 0;

    /// Chebyshev's points, which include both ends.
    [[nodiscard]] double node(std::size_t i) const;

    /// Sets all but the ends, and returns the node that fits its neighbours worst.
    std::size_t fit(Samples samples);

    /// The same for -x.
    [[nodiscard]] Panel mirrored() const;

    /// The density at each x, times the width.
    void densities_at(std::span<const double> x, std::span<double> out) const;

    [[nodiscard]] double mass_up_to(double x) const;
    /// The inverse of that.
    [[nodiscard]] Place place_after(double part) const;
};

} // namespace lanerng::detail::density
