#include "host_gpu.hpp"

#include "cuda/plans.hpp"

#include <lanerng/lanerng.hpp>

#include <algorithm>
#include <cstring>
#include <numeric>

namespace test {

using namespace lanerng::detail;

namespace {

struct HostLauncher {
    template <class Body> static void launch(Gpu& gpu, const Body& body) {
        static_cast<HostGpu&>(gpu).launch(body);
    }
};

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
    return planner_among<Uniform, Exponential, Normal, Integers, Poisson, Discrete,
                         MultivariateNormal, Dirichlet>(request);
}

} // namespace

bool HostGpu::runs(const Request& request) { return planner_for(request) != nullptr; }

void HostGpu::plan(const Request& request, const DrawTraits& draws, GpuPlan& plan) {
    if (!runs(request)) {
        throw std::logic_error("the host has no kernel body for this distribution");
    }
    planner_for(request)(request, draws, plan);
    add_stores<HostLauncher>(plan);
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
    own_memory_.emplace_back(memory->data(), bytes);
    return {memory->data(), [this, memory](void* /*data*/) {
                std::erase(own_memory_,
                           std::pair<const char*, std::size_t>(memory->data(), memory->size()));
                queue_.emplace_back([memory] {}); // Freed once the work before it is done.
            }};
}

void HostGpu::put(void* to, u64 value, std::size_t bytes) {
    enqueue([=] { std::memcpy(to, &value, bytes); });
}

void HostGpu::copy(void* to, const void* from, std::size_t bytes) {
    enqueue([=] { std::memcpy(to, from, bytes); });
    const bool is_pageable = std::ranges::none_of(own_memory_, [&](const auto& range) {
        return !std::less<const void*>()(from, range.first) &&
               std::less<const void*>()(from, range.first + range.second);
    });
    if (is_pageable) {
        costs.uploaded_bytes += bytes;
        run_until(done_ + queue_.size());
    }
}

void HostGpu::scan(u64* values, std::size_t count) {
    enqueue([=, is_faulty = accepts_nothing] {
        std::fill_n(values, is_faulty ? count : 0, 0);
        std::exclusive_scan(values, values + count, values, u64{0});
    });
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
