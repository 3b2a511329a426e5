// An independent check of a density's model. The survey and the refiner look only where their own
// samples lead them, so their errors are small even when they have missed a peak or a gap.
#pragma once

#include "survey.hpp"

#include <set>

namespace lanerng::detail::density {

/// Compares a model with the function at many places, which are spaced evenly and by ratios. It
/// keeps the function's values, so that a better model is compared with no more calls.
class Audit {
public:
    /// The spacing of the places is in inverse proportion to options.calls.
    Audit(const DensityFunction& pdf, double low, double high, const DensityOptions& options);

    /// Adds a finding for each stretch that the panels have wrong. Returns the error in the cdf
    /// that the comparison shows. If there are no panels yet, it looks for any mass at all.
    double check(const std::vector<Panel>& panels, int unit, Findings& findings);

private:
    /// The places origin + factor step, which rise, for some of a list of steps.
    struct Comb {
        double origin;
        double factor;
        std::span<const double> steps;
        std::vector<double> y{};

        [[nodiscard]] std::vector<double> places() const;
    };

    void cover(const std::vector<Panel>& panels);
    void cover_by_ratios(double origin, double nearest, double furthest,
                         std::span<const double> steps);
    void add(Comb comb, std::vector<Comb>& to) const;

    const DensityFunction& pdf_;
    double low_;
    double high_;
    double noise_;
    std::vector<double> even_steps_;   ///< From 0 to 1.
    std::vector<double> close_steps_;  ///< The same, but few.
    std::vector<double> fine_ratios_;  ///< From 1 to 16.
    std::vector<double> rough_ratios_; ///< The same, but few.
    std::vector<Comb> combs_;
    std::set<std::pair<double, double>> covered_; ///< The origins and factors of the ratios so far.
};

} // namespace lanerng::detail::density
