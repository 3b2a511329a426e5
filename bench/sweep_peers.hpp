// Our distributions, as GSL and the standard library give them. Those that they lack are left out.
#pragma once

#include <lanerng/lanerng.hpp>

#define HAVE_INLINE
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#include <cmath>
#include <random>

namespace bench {

#define LANERNG_BY_GSL(Type, ...)                                                                  \
    inline auto by_gsl(gsl_rng* r, const lanerng::Type& d) { return __VA_ARGS__; }
#define LANERNG_IN_STD(Type, ...)                                                                  \
    inline auto in_std(const lanerng::Type& d) { return std::__VA_ARGS__; }

LANERNG_BY_GSL(Uniform, gsl_ran_flat(r, d.low, d.high))
LANERNG_BY_GSL(Exponential, gsl_ran_exponential(r, d.mean))
LANERNG_BY_GSL(Normal, d.mean + gsl_ran_gaussian_ziggurat(r, d.stddev))
LANERNG_BY_GSL(Lognormal, gsl_ran_lognormal(r, d.mean, d.stddev))
LANERNG_BY_GSL(Geometric, gsl_ran_geometric(r, d.p))
LANERNG_BY_GSL(Bernoulli, gsl_ran_bernoulli(r, d.p))
LANERNG_BY_GSL(Equilikely, d.low + static_cast<long>(gsl_rng_uniform_int(r, d.high - d.low + 1)))
LANERNG_BY_GSL(Integers, d.low + static_cast<long>(gsl_rng_uniform_int(r, d.high - d.low + 1)))
LANERNG_BY_GSL(Cauchy, d.location + gsl_ran_cauchy(r, d.scale))
LANERNG_BY_GSL(Laplace, d.location + gsl_ran_laplace(r, d.scale))
LANERNG_BY_GSL(Logistic, d.location + gsl_ran_logistic(r, d.scale))
LANERNG_BY_GSL(Gumbel, d.location + d.scale * gsl_ran_gumbel1(r, 1, 1))
LANERNG_BY_GSL(Rayleigh, gsl_ran_rayleigh(r, d.scale))
LANERNG_BY_GSL(Weibull, gsl_ran_weibull(r, d.scale, d.shape))
LANERNG_BY_GSL(Pareto, gsl_ran_pareto(r, d.shape, d.scale))
LANERNG_BY_GSL(Power, std::pow(gsl_rng_uniform_pos(r), 1 / d.shape))
LANERNG_BY_GSL(Gamma, gsl_ran_gamma(r, d.shape, d.scale))
LANERNG_BY_GSL(LogGamma, std::log(gsl_ran_gamma(r, d.shape, d.scale)))
LANERNG_BY_GSL(Beta, gsl_ran_beta(r, d.a, d.b))
LANERNG_BY_GSL(ChiSquare, gsl_ran_chisq(r, d.df))
LANERNG_BY_GSL(StudentT, gsl_ran_tdist(r, d.df))
LANERNG_BY_GSL(Poisson, gsl_ran_poisson(r, d.mean))
LANERNG_BY_GSL(Binomial, gsl_ran_binomial(r, d.p, static_cast<unsigned>(d.trials)))
LANERNG_BY_GSL(NegativeBinomial, gsl_ran_negative_binomial(r, d.p, d.successes))
LANERNG_BY_GSL(FisherF, gsl_ran_fdist(r, d.df1, d.df2))
LANERNG_BY_GSL(LogSeries, gsl_ran_logarithmic(r, d.p))
LANERNG_BY_GSL(Hypergeometric, gsl_ran_hypergeometric(r, static_cast<unsigned>(d.good),
                                                      static_cast<unsigned>(d.bad),
                                                      static_cast<unsigned>(d.sample)))
LANERNG_BY_GSL(
    TruncatedNormal,
    d.mean + gsl_cdf_gaussian_Pinv(gsl_ran_flat(r, gsl_cdf_gaussian_P(d.low - d.mean, d.stddev),
                                                gsl_cdf_gaussian_P(d.high - d.mean, d.stddev)),
                                   d.stddev))

LANERNG_IN_STD(Uniform, uniform_real_distribution(d.low, d.high))
LANERNG_IN_STD(Exponential, exponential_distribution(1 / d.mean))
LANERNG_IN_STD(Normal, normal_distribution(d.mean, d.stddev))
LANERNG_IN_STD(Lognormal, lognormal_distribution(d.mean, d.stddev))
LANERNG_IN_STD(Geometric, geometric_distribution(d.p))
LANERNG_IN_STD(Bernoulli, bernoulli_distribution(d.p))
LANERNG_IN_STD(Integers, uniform_int_distribution(d.low, d.high))
LANERNG_IN_STD(Cauchy, cauchy_distribution(d.location, d.scale))
LANERNG_IN_STD(Gumbel, extreme_value_distribution(d.location, d.scale))
LANERNG_IN_STD(Weibull, weibull_distribution(d.shape, d.scale))
LANERNG_IN_STD(Gamma, gamma_distribution(d.shape, d.scale))
LANERNG_IN_STD(ChiSquare, chi_squared_distribution(d.df))
LANERNG_IN_STD(StudentT, student_t_distribution(d.df))
LANERNG_IN_STD(Poisson, poisson_distribution(d.mean))
LANERNG_IN_STD(Binomial, binomial_distribution(d.trials, d.p))
LANERNG_IN_STD(FisherF, fisher_f_distribution(d.df1, d.df2))

} // namespace bench
