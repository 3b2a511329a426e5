#include "host_gpu.hpp"

#include "cuda/common_kernels.hpp"

#include <lanerng/lanerng.hpp>

#include <cstring>

namespace test {

using namespace lanerng::detail;

namespace {

using Planner = void (*)(Request, DrawTraits, GpuPlan&);

template <class... Ds> Planner planner_among(Request request) {
    Planner found = nullptr;
    ((request.index == Catalogue::index_of<Ds>() ? found = is_narrow(request.type)
                                                               ? make_gpu_plan<HostLauncher, 1, Ds>
                                                               : make_gpu_plan<HostLauncher, 0, Ds>
                                                 : found),
     ...);
    return found;
}

/// Between them, these have every kind of sampler and every input.
Planner planner_for(Request request) {
    using namespace lanerng;
    return planner_among<Uniform, Exponential, Normal, Integers, Poisson, Geometric, Discrete,
                         MultivariateNormal, Dirichlet>(request);
}

} // namespace

bool HostGpu::runs(const Request& request) { return planner_for(request) != nullptr; }

void HostGpu::plan(const Request& request, const DrawTraits& draws, GpuPlan& plan) {
    if (!runs(request)) {
        throw std::logic_error("the host has no kernel body for this distribution");
    }
    planner_for(request)(request, draws, plan);
}

const CommonKernels& HostGpu::common_kernels() {
    static const CommonKernels plain = make_common_kernels<HostLauncher>();
    static const CommonKernels watched = [] {
        CommonKernels common = plain;
        common.put = [](Gpu& gpu, void* to, const void* from, std::size_t bytes) {
            static_cast<HostGpu&>(gpu).costs.put_bytes += bytes;
            plain.put(gpu, to, from, bytes);
        };
        return common;
    }();
    return watched;
}

void HostGpu::refuse_capture() {
    if (is_captured) {
        throw_under_capture();
    }
}

void HostGpu::count_call() {
    if (calls_until_failure-- == 0) {
        throw lanerng::cuda::Error("CUDA: out of memory");
    }
}

void HostGpu::enqueue(std::function<void()> work) {
    count_call();
    queue_.push_back(std::move(work));
}

Gpu::Memory HostGpu::allocate(std::size_t bytes) {
    count_call();
    const auto memory = std::make_shared<std::vector<char>>(bytes, '?');
    return {memory->data(), [this, memory](void* /*data*/) {
                queue_.emplace_back([memory] {}); // Freed once the work before it is done.
            }};
}

void HostGpu::copy(void* to, const void* from, std::size_t bytes) {
    enqueue([=, this] {
        std::copy_n(static_cast<const char*>(from), bytes, static_cast<char*>(to));
        if (accepts_nothing && bytes == sizeof(Packing)) {
            static_cast<Packing*>(to)->accepted = 0;
        }
    });
}

void HostGpu::clear(void* to, std::size_t bytes) {
    enqueue([=] { std::memset(to, 0, bytes); });
}

Gpu::Memory HostGpu::allocate_idle(std::size_t bytes) {
    count_call();
    const auto memory = std::make_shared<std::vector<char>>(bytes, '?');
    return {memory, memory->data()};
}

void HostGpu::mark(unsigned slot) {
    count_call();
    marks_[slot] = done_ + queue_.size();
}

void HostGpu::wait_for(unsigned slot) { run_until(marks_[slot]); }

void HostGpu::wait() {
    ++costs.waits;
    run_until(done_ + queue_.size());
}

void HostGpu::run_until(std::size_t done) {
    count_call();
    for (; done_ < done; ++done_, queue_.pop_front()) {
        queue_.front()();
    }
}

} // namespace test
