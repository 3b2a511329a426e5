// Every kernel for outputs of 4 bytes.
#include "launcher.cuh"

namespace lanerng::detail {

void plan_narrow(Request request, EngineKind engine, GpuPlan& plan) {
    make_gpu_plan<CudaLauncher, u32>(Catalogue{}, request, engine, plan);
}

} // namespace lanerng::detail
