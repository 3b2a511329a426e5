// Every kernel for outputs of 8 bytes, and the one of the multivariate normal.
#include "launcher.cuh"
#include "product_body.hpp"

namespace lanerng::detail {

void plan_wide(Request request, EngineKind engine, GpuPlan& plan) {
    make_gpu_plan<CudaLauncher, u64>(Catalogue{}, request, engine, plan);
}

void CudaGpu::multiply(const ProductJob& job) {
    launch(stream_, ProductBody<Scalar<double, CudaLauncher>>{job});
}

} // namespace lanerng::detail
