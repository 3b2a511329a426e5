// Estimates that are made from several integrals of one run.
#include "distributions/names.hpp"
#include "processor/float_mode.hpp"
#include "tally.hpp"

#include <lanerng/integration/types.hpp>

#include <algorithm>
#include <cmath>

namespace lanerng {
namespace {

/// A correlation is known only to rounding, so no less of a variance than this is left unexplained.
constexpr double least_unexplained = 1e-14;

void require_index(const Estimate& run, const char* what, std::size_t index) {
    const std::size_t k = run.values.size();
    if (run.standard_errors.size() != k || run.correlation.size() != k * k || k == 0) {
        throw std::invalid_argument("this Estimate did not come from a run");
    }
    if (index >= k) {
        detail::throw_bad_word(
            what, ("below the integrand's " + std::to_string(k) + " values").c_str(), index);
    }
}

/// The errors and correlations as they were measured, and the least that each error may be.
struct Measured {
    std::vector<double> errors;
    std::vector<double> correlation;
    std::vector<double> least;

    static Measured of(const Estimate& run) {
        const std::size_t k = run.values.size();
        if (run.detail_measured.size() != k * (k + 2)) {
            return {run.standard_errors, run.correlation, std::vector<double>(k)};
        }
        const double* const all = run.detail_measured.data();
        return {{all, all + k}, {all + k, all + k + k * k}, {all + k + k * k, all + k * (k + 2)}};
    }
};

Estimate single(const Estimate& run, double value, double error, const char* doubt) {
    Estimate made{.value = value,
                  .standard_error = error,
                  .samples = run.samples,
                  .cancelled = run.cancelled,
                  .warning = doubt != nullptr ? doubt : run.warning};
    made.values = {value};
    made.standard_errors = {error};
    made.covariance = {error * error};
    made.correlation = {1};
    made.degrees_of_freedom = run.degrees_of_freedom;
    return made;
}

} // namespace

Estimate Estimate::ratio(std::size_t numerator, std::size_t denominator) const {
    require_index(*this, "ratio: the numerator's index", numerator);
    require_index(*this, "ratio: the denominator's index", denominator);
    const detail::StandardFloatMode mode;
    const double below = values[denominator];
    const double quotient = values[numerator] / below;
    if (!detail::is_finite(quotient)) {
        throw std::domain_error("ratio: the denominator's estimate is " + detail::to_text(below));
    }
    // By the delta method, with the denominator's error split into a shared part and the rest.
    const Measured measured = Measured::of(*this);
    const double rho = measured.correlation[numerator * values.size() + denominator];
    const double moved = quotient * measured.errors[denominator];
    const double rest = std::sqrt(std::max((1 - rho) * (1 + rho), least_unexplained));
    const double error =
        std::max({detail::root_sum_square(std::abs(measured.errors[numerator] - moved * rho),
                                          std::abs(moved) * rest),
                  measured.least[numerator], std::abs(quotient) * measured.least[denominator]});
    return single(*this, quotient, error / std::abs(below),
                  std::abs(below) < 5 * standard_errors[denominator]
                      ? "The denominator is within five standard errors of 0, so the ratio may be "
                        "far off; take more samples."
                      : nullptr);
}

Estimate Estimate::controlled(std::size_t index, const std::vector<Control>& controls) const {
    require_index(*this, "controlled: the index", index);
    const detail::StandardFloatMode mode;
    const std::size_t k = values.size();

    // Gaussian elimination, in units of each value's standard error. `errors` has what is left of
    // each known error, and ends with the change to the estimate.
    const Measured measured = Measured::of(*this);
    std::vector<double> matrix = measured.correlation;
    std::vector<double> errors(k);
    bool is_at_odds = false;
    for (const Control& control : controls) {
        require_index(*this, "controlled: a control's index", control.index);
        if (control.index == index || !detail::is_finite(control.integral)) {
            throw std::invalid_argument("controlled: a control must be another value than " +
                                        std::to_string(index) + ", with a finite integral");
        }
        const double gap = values[control.index] - control.integral;
        const double error = measured.errors[control.index];
        errors[control.index] = error == 0 ? 0 : gap / error;
        is_at_odds = is_at_odds || std::abs(gap) > 8 * standard_errors[control.index] +
                                                       1e-14 * std::abs(control.integral);
    }
    double used = 0;
    for (const Control& control : controls) {
        const std::size_t p = control.index;
        const std::vector<double> row(&matrix[p * k], &matrix[p * k] + k);
        const double known = errors[p];
        if (row[p] < 1e-10 || measured.errors[p] == 0) {
            continue; // This control adds no information to the earlier ones.
        }
        for (std::size_t i = 0; i < k; ++i) {
            const double slope = row[i] / row[p];
            errors[i] -= slope * known;
            for (std::size_t j = 0; j < k; ++j) {
                matrix[i * k + j] -= slope * row[j];
            }
        }
        used += 1;
    }
    // The slopes were fitted to these same samples, which hides some error and adds some.
    const double n = degrees_of_freedom;
    if (used != 0 && n - used < 4) {
        throw std::invalid_argument("controlled: the run has too few independent samples for " +
                                    detail::to_text(used) + " controls");
    }
    const double fitting = used == 0 ? 1 : n / (n - used) * ((n - 1) / (n - 1 - used));
    const double unexplained = std::max(matrix[index * k + index], least_unexplained);
    return single(
        *this, values[index] + measured.errors[index] * errors[index],
        std::max(measured.errors[index] * std::sqrt(unexplained * fitting), measured.least[index]),
        is_at_odds ? "A control's estimate is more than eight standard errors from the "
                     "integral given for it, so that integral may be wrong."
                   : nullptr);
}

} // namespace lanerng
