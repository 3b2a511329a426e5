#pragma once

#include <lanerng/cuda/detail/integration_body.hpp>
#include <lanerng/cuda/detail/launch.cuh>
#include <lanerng/generator.hpp>

namespace lanerng {
namespace detail {
struct KernelTag;
}

namespace cuda {

/// lanerng::integrate on a GPU, by any method but VEGAS, for an integrand with one value. `f` is
/// copied to the device, and has
/// `__device__ double operator()(const double* point) const`. The same values of the integrand
/// give the CPU's bits, and checkpoints pass between the two.
template <unsigned Dimensions, class E, class F>
Estimate integrate(Generator<E>& rng, const F& f, const Box& box,
                   const IntegrationOptions& options = {}, Stream stream = nullptr) {
    using namespace detail;
    static_assert(!holds_function_pointer<F>, LANERNG_NO_FUNCTION_POINTER);
    using Body = IntegrationBody<Dimensions, F, Scalar<double, KernelTag>, OnlyEngine<E>>;
    const Domain domain(box);
    const std::unique_ptr<Gpu> gpu = open_gpu(stream);
    const auto evaluator =
        gpu_evaluator(*gpu, domain, Dimensions, options, [&](const IntegrationJob& job) {
            CudaLauncher::launch(*gpu, Body{f, job.on<OnlyEngine<E>>()});
        });
    return detail::integrate(Access::state(rng), *evaluator, domain, options);
}

} // namespace cuda
} // namespace lanerng
