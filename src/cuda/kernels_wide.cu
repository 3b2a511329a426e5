// Every kernel for outputs of 8 bytes.
#include "launcher.cuh"

namespace lanerng::detail {

void plan_wide(Request request, EngineKind engine, GpuPlan& plan) {
    make_gpu_plan<CudaLauncher, u64>(Catalogue{}, request, engine, plan);
}

} // namespace lanerng::detail
