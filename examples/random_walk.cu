// Each thread walks one path from a substream of its own. The CPU then repeats one, bit for bit.
#include <lanerng/cuda/kernel_generator.hpp>

#include <iostream>

constexpr unsigned paths = 1 << 16;
constexpr unsigned steps = 250;

__global__ void walk(lanerng::cuda::KernelGenerator<> parent, double* ends) {
    const unsigned path = blockIdx.x * blockDim.x + threadIdx.x;
    auto rng = parent.substream(path);
    double position = 0;
    for (unsigned step = 0; step < steps; ++step) {
        position += rng.draw(lanerng::Normal{.stddev = 0.1});
    }
    ends[path] = position;
}

int main() try {
    try {
        std::cout << "running on " << lanerng::cuda::devices()[0].name << '\n';
    } catch (const lanerng::cuda::Error& error) {
        std::cout << "skipped: " << error.what() << '\n';
        return 77;
    }
    const lanerng::Generator rng{42};
    double* ends = nullptr;
    if (cudaMallocManaged(&ends, paths * sizeof(double)) != cudaSuccess) {
        throw std::runtime_error("out of memory");
    }
    lanerng::cuda::KernelSource source(rng);
    walk<<<paths / 256, 256>>>(source.parent(), ends);
    source.check(); // waits, and throws if any thread failed

    auto on_cpu = rng.substream(12345);
    double position = 0;
    for (unsigned step = 0; step < steps; ++step) {
        position += on_cpu.draw(lanerng::Normal{.stddev = 0.1});
    }
    std::cout << "path 12345 ends at " << ends[12345] << "; on the CPU at " << position << '\n';
    return ends[12345] == position && cudaFree(ends) == cudaSuccess ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
