// Builds an instruction set's table of fill_each kernels. Its header comes before this.
#pragma once

#include "by_id.hpp"
#include "scaled.hpp"

#include <lanerng/distributions/multinomial.hpp>

namespace lanerng::detail {

template <class D, class T, class V> [[gnu::flatten]] bool run_each(const EachJob& job) {
    return Each<D, T, V>::run(job);
}

template <class V>
[[gnu::flatten]] void multinomials(std::size_t count, std::size_t length, const double* trials,
                                   const double* cells, const double* u, bool needs_refining,
                                   double* out) {
    for (std::size_t v = 0; v < count; v += V::size) {
        const auto cell_at = [&](u64 j) LANERNG_INLINE_LAMBDA {
            return V::load(cells + j * pack_multiple + v);
        };
        multinomial_counts(V::load(trials + v), length, cell_at, u + v, pack_multiple,
                           needs_refining, out + v);
    }
}

template <class V, class... Ds> consteval void add_each(EachKernels& kernels, bool keeps_step) {
    ((kernels.run[Catalogue::index_of<Ds>()][0] = run_each<Ds, SampledAs<Ds, u64>, V>,
      kernels.run[Catalogue::index_of<Ds>()][1] = run_each<Ds, SampledAs<Ds, u32>, V>,
      kernels.keeps_step[Catalogue::index_of<Ds>()] = keeps_step),
     ...);
}

template <class D>
consteval void add_by_id(EachKernels& kernels, const IdKernels& wide, const IdKernels& narrow) {
    kernels.by_id[Catalogue::index_of<D>()][0] = wide;
    kernels.by_id[Catalogue::index_of<D>()][1] = narrow;
}
template <class D> consteval void add_by_id(EachKernels& kernels, const IdKernels& both) {
    add_by_id<D>(kernels, both, both);
}

template <class V> consteval EachKernels each_kernels() {
    using W = ShortLanes<V>;
    EachKernels kernels{};
    add_each<V, Uniform, Normal, Exponential, Lognormal, Cauchy, Laplace, Logistic, Gumbel,
             Bernoulli>(kernels, true);
    add_each<V, Gamma, Poisson, Binomial, Integers, Beta, StudentT, NegativeBinomial,
             Hypergeometric>(kernels, false);
    if constexpr (V::size > 1) { // One lane would gain little on the scalar loop.
        add_by_id<Gamma>(kernels, id_kernels<GammaMethods, V>(),
                         id_kernels<FloatGammaMethods, V>());
        add_by_id<Poisson>(kernels, id_kernels<PoissonMethods, V>());
        add_by_id<Binomial>(kernels, id_kernels<BinomialMethods, W>());
        add_by_id<Beta>(kernels, id_kernels<BetaMethods, W>(), {});
        add_by_id<StudentT>(kernels, id_kernels<StudentTMethods, W>());
        add_by_id<NegativeBinomial>(kernels, id_kernels<NegativeBinomialMethods, W>());
        add_by_id<Hypergeometric>(kernels, id_kernels<HypergeometricMethods, W>());
    }
    kernels.multinomials = multinomials<W>;
    return kernels;
}

namespace kernels::LANERNG_ISA_NAME {

extern const EachKernels each;
// NOLINTNEXTLINE(misc-definitions-in-headers): one file for each instruction set includes this.
constinit const EachKernels each = each_kernels<InstructionSet::FormulaLanes>();

} // namespace kernels::LANERNG_ISA_NAME
} // namespace lanerng::detail
