// Every distribution. The kernels, the command line, the tests and the benchmarks follow this list.
#pragma once

#include <lanerng/distributions/bernoulli.hpp>
#include <lanerng/distributions/beta.hpp>
#include <lanerng/distributions/binomial.hpp>
#include <lanerng/distributions/bits.hpp>
#include <lanerng/distributions/cauchy.hpp>
#include <lanerng/distributions/chi_square.hpp>
#include <lanerng/distributions/discrete.hpp>
#include <lanerng/distributions/empirical.hpp>
#include <lanerng/distributions/equilikely.hpp>
#include <lanerng/distributions/exponential.hpp>
#include <lanerng/distributions/gamma.hpp>
#include <lanerng/distributions/geometric.hpp>
#include <lanerng/distributions/gumbel.hpp>
#include <lanerng/distributions/integers.hpp>
#include <lanerng/distributions/laplace.hpp>
#include <lanerng/distributions/logistic.hpp>
#include <lanerng/distributions/lognormal.hpp>
#include <lanerng/distributions/negative_binomial.hpp>
#include <lanerng/distributions/normal.hpp>
#include <lanerng/distributions/pareto.hpp>
#include <lanerng/distributions/poisson.hpp>
#include <lanerng/distributions/power.hpp>
#include <lanerng/distributions/rayleigh.hpp>
#include <lanerng/distributions/student_t.hpp>
#include <lanerng/distributions/triangular.hpp>
#include <lanerng/distributions/truncated_normal.hpp>
#include <lanerng/distributions/uniform.hpp>
#include <lanerng/distributions/weibull.hpp>

#include <lanerng/detail/base/type_list.hpp>

namespace lanerng::detail {

// New entries go at the end: compiled programs know a distribution by its place.
using Catalogue = TypeList<Uniform, Exponential, Normal, Geometric, Bernoulli, Equilikely, Integers,
                           Cauchy, Laplace, Logistic, Gumbel, Weibull, Pareto, Rayleigh, Triangular,
                           Power, Lognormal, TruncatedNormal, Gamma, Beta, ChiSquare, StudentT,
                           Poisson, Binomial, NegativeBinomial, Discrete, Empirical, Bits>;

template <class D>
concept Distribution = Catalogue::index_of<D>()
< Catalogue::size;

} // namespace lanerng::detail
