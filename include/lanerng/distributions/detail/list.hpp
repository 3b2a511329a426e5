// The catalogue: the one list of distributions. The kernels, the registry and the tests follow it.
// It only declares them, so that a file can know their places without depending on their headers.
#pragma once

#include <lanerng/detail/base/type_list.hpp>

// Each line has the type, its header's name, and the shard of kernels that it is compiled in. The
// build reads these lines too. Distributions that share samplers should share a shard.
#define LANERNG_DISTRIBUTIONS(X)                                                                   \
    X(Uniform, uniform, basic)                                                                     \
    X(Exponential, exponential, basic)                                                             \
    X(Normal, normal, basic)                                                                       \
    X(Lognormal, lognormal, basic)                                                                 \
    X(TruncatedNormal, truncated_normal, basic)                                                    \
    X(Geometric, geometric, whole)                                                                 \
    X(Bernoulli, bernoulli, whole)                                                                 \
    X(Equilikely, equilikely, whole)                                                               \
    X(Integers, integers, whole)                                                                   \
    X(Discrete, discrete, whole)                                                                   \
    X(Bits, bits, whole)                                                                           \
    X(Cauchy, cauchy, inverses)                                                                    \
    X(Laplace, laplace, inverses)                                                                  \
    X(Logistic, logistic, inverses)                                                                \
    X(Gumbel, gumbel, inverses)                                                                    \
    X(Rayleigh, rayleigh, inverses)                                                                \
    X(Triangular, triangular, inverses)                                                            \
    X(Empirical, empirical, inverses)                                                              \
    X(Density, density, inverses)                                                                  \
    X(Weibull, weibull, powers)                                                                    \
    X(Pareto, pareto, powers)                                                                      \
    X(Power, power, powers)                                                                        \
    X(Gamma, gamma, gammas)                                                                        \
    X(Beta, beta, gammas)                                                                          \
    X(ChiSquare, chi_square, gammas)                                                               \
    X(StudentT, student_t, gammas)                                                                 \
    X(Poisson, poisson, counts)                                                                    \
    X(Binomial, binomial, counts)                                                                  \
    X(NegativeBinomial, negative_binomial, counts)                                                 \
    X(MultivariateNormal, multivariate_normal, vectors)                                            \
    X(Multinomial, multinomial, vectors)                                                           \
    X(Dirichlet, dirichlet, vectors)                                                               \
    X(MultivariateHypergeometric, multivariate_hypergeometric, vectors)                            \
    X(LogGamma, log_gamma, mixtures)                                                               \
    X(FisherF, fisher_f, mixtures)                                                                 \
    X(NoncentralChiSquare, noncentral_chi_square, mixtures)                                        \
    X(NoncentralF, noncentral_f, mixtures)                                                         \
    X(VonMises, von_mises, others)                                                                 \
    X(Wald, wald, others)                                                                          \
    X(Zipf, zipf, others)                                                                          \
    X(LogSeries, log_series, others)                                                               \
    X(Hypergeometric, hypergeometric, others)

namespace lanerng {

#define LANERNG_DECLARE(Type, header, shard) struct Type;
LANERNG_DISTRIBUTIONS(LANERNG_DECLARE)
#undef LANERNG_DECLARE

namespace detail {

template <class Unused, class... Ds> using AllButFirst = TypeList<Ds...>;

#define LANERNG_AFTER_COMMA(Type, header, shard) , Type
using Catalogue = AllButFirst<void LANERNG_DISTRIBUTIONS(LANERNG_AFTER_COMMA)>;
#undef LANERNG_AFTER_COMMA

} // namespace detail
} // namespace lanerng
