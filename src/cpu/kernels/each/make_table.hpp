// Builds an instruction set's table of fill_each kernels. Its header comes before this.
#pragma once

#include "rejecting.hpp"
#include "scaled.hpp"

namespace lanerng::detail {

template <class D, class T, class V> [[gnu::flatten]] bool run_each(const EachJob& job) {
    return Each<D, T, V>::run(job);
}

template <class V, class... Ds> consteval EachKernels each_kernels() {
    EachKernels kernels{};
    ((kernels.run[Catalogue::index_of<Ds>()][0] = run_each<Ds, SampledAs<Ds, u64>, V>,
      kernels.run[Catalogue::index_of<Ds>()][1] = run_each<Ds, SampledAs<Ds, u32>, V>),
     ...);
    return kernels;
}

namespace kernels::LANERNG_ISA_NAME {

extern const EachKernels each;
// NOLINTNEXTLINE(misc-definitions-in-headers): one file for each instruction set includes this.
constinit const EachKernels each =
    each_kernels<InstructionSet::FormulaLanes, Uniform, Normal, Exponential, Lognormal, Cauchy,
                 Laplace, Logistic, Gumbel, Gamma, Poisson, Binomial, Integers>();

} // namespace kernels::LANERNG_ISA_NAME
} // namespace lanerng::detail
