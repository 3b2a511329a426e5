// Integrates a Formula on a GPU, by any method but VEGAS. It needs no nvcc. The estimate has the
// CPU's bits, and checkpoints pass between the two. integrate.cuh takes an integrand in CUDA.
#pragma once

#include <lanerng/cuda/detail/drivers.hpp>
#include <lanerng/integrate.hpp>

namespace lanerng::cuda {

template <class E>
Estimate integrate(Generator<E>& rng, const Formula& f, const Box& box,
                   const IntegrationOptions& options = {}, Stream stream = nullptr) {
    const detail::Problem problem = detail::problem_for(f, detail::Domain(box), options.isa);
    return detail::integrate_on(*detail::open_gpu(stream), detail::Access::state(rng), problem,
                                options);
}

template <class E>
Estimate expectation(Generator<E>& rng, const Formula& f, const detail::FormulaVariates& variates,
                     const IntegrationOptions& options = {}, Stream stream = nullptr) {
    const detail::Problem problem =
        detail::problem_for(f, detail::Domain(variates.list), options.isa);
    return detail::integrate_on(*detail::open_gpu(stream), detail::Access::state(rng), problem,
                                options);
}

template <class E>
Estimate expectation(Generator<E>& rng, const Formula& f, const IntegrationOptions& options = {},
                     Stream stream = nullptr) {
    const detail::Problem problem = detail::problem_of(f.detail_record(0), options);
    return detail::integrate_on(*detail::open_gpu(stream), detail::Access::state(rng), problem,
                                options);
}

} // namespace lanerng::cuda
