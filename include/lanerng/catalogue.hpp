// Every distribution. The kernels, the command line, the tests and the benchmarks follow this list.
#pragma once

#include <lanerng/distributions/bernoulli.hpp>
#include <lanerng/distributions/equilikely.hpp>
#include <lanerng/distributions/exponential.hpp>
#include <lanerng/distributions/geometric.hpp>
#include <lanerng/distributions/integers.hpp>
#include <lanerng/distributions/normal.hpp>
#include <lanerng/distributions/uniform.hpp>

#include <lanerng/detail/type_list.hpp>

namespace lanerng::detail {

// New entries go at the end: compiled programs know a distribution by its place.
using Catalogue =
    TypeList<Uniform, Exponential, Normal, Geometric, Bernoulli, Equilikely, Integers>;

template <class D>
concept Distribution = Catalogue::index_of<D>()
< Catalogue::size;

} // namespace lanerng::detail
