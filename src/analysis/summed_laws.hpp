// Distribution functions that have no closed form, and are found by sums.
#pragma once

#include <lanerng/distributions/hypergeometric.hpp>

#include <functional>

namespace lanerng::detail {

using Cdf = std::function<double(double)>;

/// The mean of term(k) over a Poisson count k.
double poisson_mixture(double mean, const Cdf& term);

Cdf von_mises_cdf(double mean, double kappa);
Cdf zipf_cdf(double a);
Cdf log_series_cdf(double p);
Cdf hypergeometric_cdf(const Hypergeometric& d, double mean, double variance);

} // namespace lanerng::detail
