// Statistical tests of a sample against a distribution. docs/command-line.md describes them.
#pragma once

#include <lanerng/catalogue.hpp>
#include <lanerng/detail/sequence/request.hpp>

#include <compare>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

namespace lanerng::analysis {

/// A distribution's functions, from Boost.Math. Where long double holds 64-bit integers, the
/// cdf tells them apart.
struct Law {
    std::function<double(long double)> cdf;
    bool is_integer = false;
    double mean = 0; ///< NaN where there is none, or it is not computed.
    double variance = 0;
    bool has_atoms = false; ///< Of reals: some single values have a chance above 0.
};

} // namespace lanerng::analysis

namespace lanerng::detail {
analysis::Law law_of(Request request);
struct SampleCounts;

/// A number that is the sum of its nearest double and the rest. It holds any 64-bit integer.
struct Extended {
    double high;
    double low;
    friend auto operator<=>(const Extended&, const Extended&) = default;
};
} // namespace lanerng::detail

namespace lanerng::analysis {

/// Throws std::invalid_argument for a bad parameter.
template <detail::Distribution D> Law law_of(const D& distribution) {
    return detail::law_of(
        detail::Request::of(distribution, detail::output_type_of<typename detail::Spec<D>::Value>));
}

struct TestResult {
    std::string name;
    double statistic;
    std::optional<double> p_value; ///< None if the sample is too small for this test.
    bool rejects;
    std::string detail;
};

struct SampleReport {
    std::uint64_t count;
    double mean;
    double variance;
    /// A test rejects if its p-value is below this. All the tests together then reject fewer than
    /// 1 in 1,000 good samples.
    double level;
    std::vector<TestResult> tests;
    bool rejected;
};

/// Takes a sample of any size, a part at a time, in under 160 MiB.
class SampleTest {
public:
    /// `significant_bits` is the precision that the values were rounded to: 24 for floats.
    explicit SampleTest(Law law, int significant_bits = 53);
    ~SampleTest();
    SampleTest(const SampleTest&) = delete;
    SampleTest& operator=(const SampleTest&) = delete;

    /// Throws std::invalid_argument for a value that is NaN or infinite.
    void add(std::span<const long double> values);
    void add(std::span<const double> values);
    /// Exact on every system, even where long double is only a double.
    void add(std::span<const std::int64_t> values);
    void add_extended(detail::Extended value);

    /// Throws std::invalid_argument for fewer than 100 values.
    [[nodiscard]] SampleReport report();

private:
    struct Scale;
    std::unique_ptr<Scale> scale_;
    std::unique_ptr<detail::SampleCounts> counts_;
};

} // namespace lanerng::analysis
