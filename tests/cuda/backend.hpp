// The fixture of tests that compare a back end with the CPU: as Host, the kernel bodies on the
// host; as Device, on a GPU.
#pragma once

#include "host_gpu.hpp"
#include "is_emulated.hpp"
#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <lanerng/cuda/detail/drivers.hpp>

namespace test {

class OnBackend : public testing::TestWithParam<bool> {
protected:
    using Gpu = lanerng::detail::Gpu;

    void SetUp() override {
        try {
            open();
        } catch (const lanerng::cuda::Error& error) {
            GTEST_SKIP() << error.what();
        }
    }

    /// On the host, each has another shape of grid. Stored draws come in parts of several sizes.
    std::unique_ptr<Gpu> open() {
        constexpr unsigned widths[] = {1, 7, 32, 33, 128, 256};
        const Grid grid{1 + static_cast<unsigned>(chance.below(9)), widths[chance.below(6)],
                        chance.below(2) == 0};
        std::unique_ptr<Gpu> gpu =
            GetParam() ? lanerng::detail::open_gpu(nullptr) : std::make_unique<HostGpu>(grid);
        gpu->most_stored = most_stored.value_or(1 << (9 + chance.below(6)));

        return gpu;
    }

    /// The emulator is slow, so there each test takes a share of its own. `verify` takes them all.
    static std::vector<Variant> variants() {
        const std::string name = testing::UnitTest::GetInstance()->current_test_info()->name();
        Chance shares(name.size());
        std::vector<Variant> some = test::variants();
        const bool is_slow = GetParam() && is_emulated();
        std::erase_if(some, [&](const Variant& variant) {
            return GetParam() ? is_slow && shares.below(6) != 0 : !HostGpu::runs(variant.request);
        });
        return some;
    }

    /// A copy in the device's memory, which lasts as long as the test.
    template <class T> T* uploaded(Gpu& gpu, const std::vector<T>& list) {
        const auto& memory = kept_.emplace_back(gpu.allocate_idle(list.size() * sizeof(T) + 1));
        gpu.copy(memory.get(), list.data(), list.size() * sizeof(T));
        gpu.wait();
        return static_cast<T*>(memory.get());
    }

    /// What work(out) writes to device memory.
    template <class T = unsigned char, class Work>
    std::vector<T> made_on(Gpu& gpu, std::size_t count, Work work) {
        std::vector<T> values(count);
        T* const out = uploaded(gpu, values);
        work(out);
        gpu.read(values.data(), out, count * sizeof(T));
        return values;
    }

    Chance chance{10};
    std::optional<std::uint32_t> most_stored;

private:
    std::vector<Gpu::Memory> kept_;
};

/// The message of what a call throws, or "" if it returns.
template <class Call> std::string failure_of(Call call) {
    try {
        call();
    } catch (const std::exception& error) {
        return error.what();
    }
    return "";
}

} // namespace test
