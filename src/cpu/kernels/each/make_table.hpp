// Builds an instruction set's table of fill_each kernels. Its header comes before this.
#pragma once

#include "guessing.hpp"
#include "rejecting.hpp"
#include "scaled.hpp"

#include <lanerng/distributions/multinomial.hpp>

namespace lanerng::detail {

template <class D, class T, class V> [[gnu::flatten]] bool run_each(const EachJob& job) {
    return Each<D, T, V>::run(job);
}

template <class V>
[[gnu::flatten]] void multinomials(std::size_t count, std::size_t length, const double* trials,
                                   const double* cells, const double* u, double* out) {
    for (std::size_t v = 0; v < count; v += V::size) {
        const auto cell_at = [&](u64 j) LANERNG_INLINE_LAMBDA {
            return V::load(cells + j * pack_multiple + v);
        };
        multinomial_counts(V::load(trials + v), length, cell_at, u + v, pack_multiple, out + v);
    }
}

template <class V, class... Ds> consteval EachKernels each_kernels() {
    EachKernels kernels{};
    ((kernels.run[Catalogue::index_of<Ds>()][0] = run_each<Ds, SampledAs<Ds, u64>, V>,
      kernels.run[Catalogue::index_of<Ds>()][1] = run_each<Ds, SampledAs<Ds, u32>, V>),
     ...);
    kernels.multinomials = multinomials<ShortLanes<V>>;
    return kernels;
}

namespace kernels::LANERNG_ISA_NAME {

extern const EachKernels each;
// NOLINTNEXTLINE(misc-definitions-in-headers): one file for each instruction set includes this.
constinit const EachKernels each =
    each_kernels<InstructionSet::FormulaLanes, Uniform, Normal, Exponential, Lognormal, Cauchy,
                 Laplace, Logistic, Gumbel, Gamma, Poisson, Binomial, Integers, Bernoulli, Beta,
                 StudentT, NegativeBinomial, Hypergeometric>();

} // namespace kernels::LANERNG_ISA_NAME
} // namespace lanerng::detail
