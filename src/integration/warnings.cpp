#include "warnings.hpp"

#include <cmath>

namespace lanerng::detail {
namespace {

constexpr const char* unseen_mass =
    "Part of the integral lies nearer to a limit or to 0, or farther out, than the points have "
    "reached; split the range there, or change variables. If the formula only loses its digits "
    "there, rewrite it.";

/// Whether a chi-square is above its upper 10^-4 point, by the formula of Wilson and Hilferty.
bool is_too_large(double chi_square, double degrees) {
    const double variance = 2 / (9 * degrees);
    const double root = 1 - variance + 3.72 * std::sqrt(variance);
    return chi_square > degrees * (root * root * root);
}

/// How many points must carry the variance for an error bar to be believed.
double fewest_points_for(const Tally& tally, bool is_of_pairs) {
    const auto samples = static_cast<double>(tally.count);
    const double kurtosis = tally.scatter.concentration * samples;
    // If the integrand is 0 but for a few points, this is about how many carry its value.
    const double ratio = tally.mean() / tally.standard_error();
    const double carriers = ratio * ratio;
    // In a short run one large point is common, and matters only if the value rests on it too.
    if (kurtosis < 10 || (kurtosis < 333 && carriers > 16)) {
        return 0;
    }
    // Hits that are all of one size are a count, whose error is known from ten of them.
    const bool is_count = std::abs(carriers * tally.scatter.concentration - 1) < 0.02;
    // A short run of an ordinary integrand has few large points.
    return std::clamp(samples / (is_of_pairs ? 750 : 1000), 3.0, is_count ? 10 : enough_points);
}

} // namespace

Findings Findings::of(const Tally& tally, bool is_of_pairs) {
    return {tally.mean(),
            {tally.standard_error(), tally.scatter.concentration},
            tally.scatter.size <= rounding_error * std::abs(tally.mean()) *
                                      std::sqrt(static_cast<double>(tally.count)),
            fewest_points_for(tally, is_of_pairs),
            tally.scatter.largest()};
}

std::string warning_for(const Findings& findings) {
    const double error = findings.error.size;
    const bool has_unseen_mass =
        findings.unseen_mass > 3 * error + rounding_error * std::abs(findings.value);
    if (findings.is_all_zero()) {
        return "The integrand was 0 at every point, so the points may have missed where it is not; "
               "take more samples, or shrink the box to where it lies.";
    }
    if (findings.is_constant) {
        return has_unseen_mass ? unseen_mass : "";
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
    return has_unseen_mass ? unseen_mass : "";
}

} // namespace lanerng::detail
