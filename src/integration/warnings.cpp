#include "warnings.hpp"

#include <cmath>

namespace lanerng::detail {
namespace {

/// Whether a chi-square is above its upper 10^-4 point, by the formula of Wilson and Hilferty.
bool is_too_large(double chi_square, double degrees) {
    const double variance = 2 / (9 * degrees);
    const double root = 1 - variance + 3.72 * std::sqrt(variance);
    return chi_square > degrees * (root * root * root);
}

} // namespace

std::string warning_for(const Findings& findings) {
    const double error = findings.error.size;
    if (findings.is_constant) {
        return findings.value == 0 ? "The integrand was 0 at every point, so the points may have "
                                     "missed where it is not."
                                   : "Every sample had the same value, so unless the integrand is "
                                     "constant, the points missed where it differs.";
    }
    if (findings.rests_on_version_1) {
        return "The estimate rests on a version 1 checkpoint, whose method could lose part of the "
               "integrand; go on to half as many samples again, or start afresh.";
    }
    if (findings.edge_mass > error) {
        return "Part of the integral lies nearer to a limit or a pole, or farther out, than the "
               "points can reach; change variables to tame the singularity or the tail.";
    }
    if (findings.error.concentration * findings.fewest_points > 1 &&
        error > rounding_error * std::abs(findings.value)) {
        return "A few points carry most of the variance, so the true error may be far larger; take "
               "more samples, or change variables to flatten the integrand.";
    }
    if (findings.degrees_of_freedom > 0 &&
        is_too_large(findings.chi_square, findings.degrees_of_freedom)) {
        return "The iterations disagree by more than their errors allow; take more samples.";
    }
    if (findings.box_mass < findings.mass * 0.3) {
        return "The integral comes from so small a part of the box that another part like it could "
               "have been missed; shrink the box, or take more samples.";
    }
    return "";
}

} // namespace lanerng::detail
