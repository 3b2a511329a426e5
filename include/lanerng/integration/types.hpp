// What integrate() and expectation() take and give.
#pragma once

#include <lanerng/variate.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>

namespace lanerng {

namespace detail {
struct IntegrationState;
struct ValuesAccess;
} // namespace detail

class VegasGrid;

/// 1 to 1,000 pairs of limits. Any may be infinite.
struct Box {
    std::vector<double> lower;
    std::vector<double> upper;
};

/// A batch of points, as one span for each coordinate.
using Batch = std::span<const std::span<const double>>;

/// Where a batch integrand with several values puts them: values[j][i] is value j at point i. It
/// has as many values as the highest j that it asks for, plus one, and must set them all.
class BatchValues {
public:
    static constexpr std::size_t most = 256;

    /// The span lasts for the whole call. Throws std::invalid_argument from `most` up.
    std::span<double> operator[](std::size_t j) {
        if (j >= size_) {
            grow(j);
        }
        return {rows_[j].data(), points_};
    }

    [[nodiscard]] std::size_t points() const { return points_; }
    /// The values asked for so far in this call.
    [[nodiscard]] std::size_t size() const { return size_; }

private:
    friend detail::ValuesAccess;
    void grow(std::size_t j);

    std::vector<std::vector<double>> rows_;
    std::size_t size_ = 0;
    std::size_t points_ = 0;
};

enum class IntegrationMethod {
    plain,
    antithetic, ///< Averages each point with its mirror image: good for monotone integrands.
    vegas,      ///< Learns where the integrand is large or varies: good for peaks and steps.
    sobol,      ///< Takes 32 independent scrambles of Sobol points: best for smooth integrands.
};

/// One of an integrand's values whose integral is known.
struct Control {
    std::size_t index;
    double integral;
};

/// With several values, `value` and `standard_error` are the first's.
struct Estimate {
    double value = 0;
    double standard_error = 0;
    std::uint64_t samples = 0; ///< Values of the integrand.
    bool tolerance_met = false;
    bool cancelled = false;
    /// For VEGAS, how well its iterations agree: about 1 if they do. Otherwise 0.
    double chi_square_per_dof = 0;

    /// One versioned line of text, for IntegrationOptions::resume.
    [[nodiscard]] std::string save() const;

    /// Throws std::invalid_argument unless the method was VEGAS.
    [[nodiscard]] VegasGrid grid() const;

    std::shared_ptr<const detail::IntegrationState> detail_state = nullptr;

    /// Empty, or a sentence that says why standard_error is not to be trusted. A finished run has
    /// one only with allow_doubtful.
    std::string warning = {};

    /// One for each of the integrand's k values.
    std::vector<double> values = {};
    std::vector<double> standard_errors = {};
    /// Of those estimates: k by k, row after row. The diagonal has the squared standard errors.
    std::vector<double> covariance = {};
    std::vector<double> correlation = {};
    /// How many independent differences the errors rest on: 31 for Sobol points.
    double degrees_of_freedom = 0;

    /// For ratio() and controlled() with Sobol points: the k errors and the k by k correlations
    /// that the scrambles showed, and then the k least errors that are believed.
    std::vector<double> detail_measured = {};

    // These give an estimate of one number, with an error that allows for the correlations. They
    // throw std::invalid_argument for an index that the integrand does not have.

    /// values[numerator] / values[denominator]. Throws std::domain_error if that is not finite.
    [[nodiscard]] Estimate ratio(std::size_t numerator, std::size_t denominator) const;
    /// values[index], less the part of its error that the controls' known errors explain.
    [[nodiscard]] Estimate controlled(std::size_t index,
                                      const std::vector<Control>& controls) const;
};

struct IntegrationOptions {
    /// The most values of the integrand to take: 10^6 if unset, or 10^10 with a tolerance.
    std::optional<std::uint64_t> samples = std::nullopt;
    /// Stop once the standard error is within either of these, for every value. 0 is none.
    double absolute_tolerance = 0;
    double relative_tolerance = 0;
    IntegrationMethod method = IntegrationMethod::plain;
    /// With more than 1 (0 is one for each core), the integrand is called from several at once.
    unsigned threads = 1;
    Isa isa = Isa::automatic;
    /// Called now and then, on the caller's thread. Return false to cancel.
    std::function<bool(const Estimate&)> progress = nullptr;
    /// An Estimate::save() of the same problem, to go on from. It holds the generator too.
    std::string resume = {};
    /// Return an estimate that has a warning, in place of throwing DoubtfulEstimate.
    bool allow_doubtful = false;
};

/// The run ended with an error bar that cannot be trusted. The generator is unchanged.
class DoubtfulEstimate : public std::runtime_error {
public:
    explicit DoubtfulEstimate(Estimate doubtful);

    /// What the run found. Its `warning` has the cause, and its save() can be resumed.
    [[nodiscard]] const Estimate& estimate() const { return *estimate_; }

private:
    std::shared_ptr<const Estimate> estimate_;
};

/// The integrand gave a NaN or an infinity.
class IntegrandError : public std::domain_error {
public:
    IntegrandError(const std::string& message, std::vector<double> point)
        : std::domain_error(message),
          point_(std::make_shared<const std::vector<double>>(std::move(point))) {}

    /// The first point, in the order of the sequence, at which it did.
    [[nodiscard]] const std::vector<double>& point() const { return *point_; }

private:
    std::shared_ptr<const std::vector<double>> point_;
};

} // namespace lanerng
