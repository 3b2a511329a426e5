// A chi-square test of a sample against a distribution function.
#pragma once

#include <boost/math/distributions.hpp>

#include <functional>
#include <vector>

namespace test {

namespace bm = boost::math;
using Cdf = std::function<double(double)>;

inline constexpr std::size_t fit_count = 400000;

template <class Law> Cdf cdf_of(const Law& law) {
    return [law](double x) {
        return x < support(law).first ? 0 : bm::cdf(law, std::min<double>(x, support(law).second));
    };
}

/// The chi-square p-value. The bins come from a pilot sample, with extra ones far out in each tail.
double p_value(std::vector<double> pilot, const std::vector<double>& sample, const Cdf& cdf);

} // namespace test
