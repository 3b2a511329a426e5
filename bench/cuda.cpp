// Fills of device memory beside cuRAND and cudaMemset. With no GPU it says that it is skipped.
#include <lanerng/cuda/fill.hpp>

#include <benchmark/benchmark.h>
#include <cuda_runtime_api.h>
#include <curand.h>

#include <iostream>

namespace {

using namespace lanerng;

constexpr std::size_t count = std::size_t{1} << 27;

void check(curandStatus_t status) {
    if (status != CURAND_STATUS_SUCCESS) {
        throw std::runtime_error("cuRAND failed with status " + std::to_string(status));
    }
}

template <class T, class Fill> void add(const std::string& name, const Fill& fill) {
    const auto run = [fill](benchmark::State& state) {
        Fill own = fill;
        const auto gpu = detail::open_gpu(nullptr);
        const auto memory = gpu->allocate(count * sizeof(T));
        own(static_cast<T*>(memory.get())); // cuRAND sets up its states in the first call.
        gpu->wait();
        for ([[maybe_unused]] auto iteration : state) {
            own(static_cast<T*>(memory.get()));
            gpu->wait();
        }
        state.SetItemsProcessed(state.iterations() * std::int64_t{count});
        state.SetBytesProcessed(state.iterations() * std::int64_t{count * sizeof(T)});
    };
    benchmark::RegisterBenchmark(name.c_str(), run)->UseRealTime();
}

template <class T, class D> void add_ours(const std::string& name, const D& d) {
    add<T>(name + "/lanerng",
           [d, rng = Generator<>()](T* out) mutable { cuda::fill(rng, out, count, d); });
}

void add_curand(const std::string& who, curandRngType_t kind) {
    curandGenerator_t made = nullptr;
    check(curandCreateGenerator(&made, kind));
    const std::shared_ptr<curandGenerator_st> rng(made, curandDestroyGenerator);
    add<double>("uniform/f64/" + who,
                [rng](double* out) { check(curandGenerateUniformDouble(rng.get(), out, count)); });
    add<float>("uniform/f32/" + who,
               [rng](float* out) { check(curandGenerateUniform(rng.get(), out, count)); });
    add<double>("normal/f64/" + who, [rng](double* out) {
        check(curandGenerateNormalDouble(rng.get(), out, count, 0, 1));
    });
    add<float>("normal/f32/" + who,
               [rng](float* out) { check(curandGenerateNormal(rng.get(), out, count, 0, 1)); });
}

} // namespace

int main(int argc, char** argv) try {
    benchmark::Initialize(&argc, argv);
    try {
        benchmark::AddCustomContext("gpu", cuda::devices()[0].name);
    } catch (const cuda::Error& error) {
        std::cout << "skipped: " << error.what() << '\n';
        return 0;
    }
    add_ours<double>("uniform/f64", Uniform{});
    add_ours<float>("uniform/f32", Uniform{});
    add_ours<double>("normal/f64", Normal{});
    add_ours<float>("normal/f32", Normal{});
    add_ours<double>("exponential/f64", Exponential{});
    add_ours<float>("exponential/f32", Exponential{});
    add_curand("curand.mrg32k3a", CURAND_RNG_PSEUDO_MRG32K3A);
    add_curand("curand.philox", CURAND_RNG_PSEUDO_PHILOX4_32_10);
    add<double>("cudaMemset", [](double* out) {
        detail::check_cuda(cudaMemsetAsync(out, 1, count * sizeof(double)), "setting memory");
    });
    benchmark::RunSpecifiedBenchmarks();
    benchmark::ClearRegisteredBenchmarks();
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
