// The first look at a density: where its mass lies, at whatever scale.
#pragma once

#include "panel.hpp"

#include <lanerng/distributions/density.hpp>

namespace lanerng::detail::density {

/// Calls the density, and counts the calls.
class Probe {
public:
    explicit Probe(const DensityFunction& pdf) : pdf_(pdf) {}

    /// Past the limit on calls, it refuses the density and blames the middle one of the places.
    std::vector<double> operator()(const std::vector<double>& x);

    [[noreturn]] void refuse_roughness(double x) const;

private:
    const DensityFunction& pdf_;
    double highest_ = 0;
    std::size_t points_ = 0;
    std::size_t batches_ = 0;
};

[[noreturn]] void refuse_value(double x, double value);
[[noreturn]] void refuse_subnormals();

/// A limit, a break, 0, or a place that the set-up has found. The density may do anything there.
struct Anchor {
    double x;
    bool is_found = false;
    double value = 0;      ///< The density at a place that was found.
    bool is_minor = false; ///< If so, the panels are good enough without it.
};

/// If a step of the set-up gives any of these, the set-up starts again with them as anchors too.
using Findings = std::vector<Anchor>;

struct Survey {
    /// In order, and with no gaps. Those that touch an anchor have a power, and are finished. The
    /// others have only their ends. There are none if the density seems to be 0 everywhere.
    std::vector<Panel> panels;
    int unit = 0; ///< The panels' masses are in units of 2 to this power.
    Findings findings;
};

/// Anchors that are closer than this would leave no room for panels between them.
bool are_too_close(double a, double b);

/// The anchors are in order, from the lower limit to the upper. Only those two may be infinite.
Survey survey(Probe& probe, const std::vector<Anchor>& anchors);

/// The density times a width, in such units.
double in_units(double value, double width, int unit);

} // namespace lanerng::detail::density
