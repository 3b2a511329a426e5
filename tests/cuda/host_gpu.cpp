#include "host_gpu.hpp"

#include "host_shard.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace test {

using namespace lanerng::detail;

void HostGpu::plan(const Request& request, const DrawTraits& draws, GpuPlan& plan) {
    plan_for_gpu<HostLauncher>(request, draws, plan);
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
