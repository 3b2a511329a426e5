#pragma once

#include "host_block.hpp"

#include <lanerng/cuda/detail/gpu.hpp>

#include <deque>
#include <functional>
#include <optional>

namespace test {

/// Runs the kernel bodies of a few distributions on the host. Like a stream it only queues work,
/// and does it as late as it may, so a driver that forgets to wait reads nothing.
class HostGpu final : public lanerng::detail::Gpu {
public:
    using u64 = std::uint64_t;

    explicit HostGpu(Grid shape = {}) : grid(shape) {}
    ~HostGpu() override { forget_table(); }

    Grid grid;
    std::optional<unsigned> only_block; ///< For grids too large to run whole.
    int calls_until_failure = -1;
    bool is_captured = false;
    bool accepts_nothing = false; ///< Every count of accepted attempts is 0, as on a faulty device.

    /// What the work would cost on a device.
    struct Costs {
        u64 put_bytes = 0;
        u64 waits = 0;
        std::vector<u64> threads; ///< Of each launch.
    } costs;

    template <class Body> void launch(const Body& body) {
        costs.threads.push_back(body.tasks());
        enqueue([body, shape = grid, only = only_block] {
            for (unsigned i = 0; i < (only ? 1 : shape.blocks); ++i) {
                HostBlock block{
                    only.value_or(shape.backwards ? shape.blocks - 1 - i : i), shape.blocks,
                    shape.threads, shape.backwards,
                    std::vector<unsigned char>(Body::shared_bytes(shape.threads), 0xee)};
                body(block);
            }
        });
    }

    static bool runs(const lanerng::detail::Request& request);
    void plan(const lanerng::detail::Request& request, const lanerng::detail::DrawTraits& draws,
              lanerng::detail::GpuPlan& plan) override;
    const lanerng::detail::CommonKernels& common_kernels() override;
    void refuse_capture() override;
    void require_device_memory(const void* /*pointer*/, bool /*is_input*/) override {
        count_call();
    }
    [[nodiscard]] int device() const override { return 0; }
    [[nodiscard]] InUse use() const override { return nullptr; }
    Memory allocate(std::size_t bytes) override;
    Memory allocate_idle(std::size_t bytes) override;
    Memory allocate_lasting(std::size_t bytes) override { return allocate(bytes); }
    Memory allocate_pinned(std::size_t bytes) override { return allocate(bytes); }
    void copy(void* to, const void* from, std::size_t bytes) override;
    void clear(void* to, std::size_t bytes) override;
    void mark(unsigned slot) override;
    void wait_for(unsigned slot) override;
    void wait() override;
    void read_at_last(void* to, const void* from, std::size_t bytes) override {
        read(to, from, bytes);
    }

private:
    void enqueue(std::function<void()> work);
    void count_call();
    void run_until(std::size_t done);

    std::deque<std::function<void()>> queue_;
    std::size_t done_ = 0;
    std::size_t marks_[2] = {};
};

struct HostLauncher {
    template <class Body> static void launch(lanerng::detail::Gpu& gpu, const Body& body) {
        static_cast<HostGpu&>(gpu).launch(body);
    }
};

} // namespace test
