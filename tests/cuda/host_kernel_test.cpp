// What only the host can show: failures at every call, huge indices, and the in-kernel generator.
#include "host_gpu.hpp"
#include "support/helpers.hpp"

#include <lanerng/cuda/fill.hpp>
#include <lanerng/cuda/kernel_generator.hpp>

#include <span>

#include <sys/mman.h>

namespace {

using namespace lanerng;
using detail::Access;
using detail::KernelStatus;
using detail::OutputType;
using detail::Request;
using test::HostGpu;
using test::seeded;
using test::values;

TEST(HostKernels, AFixedRateFillDoesNotWaitForTheStream) {
    HostGpu gpu;
    auto rng = seeded(1);
    std::vector<double> out(1001);
    const Normal normal;
    fill_on(gpu, *Access::state(rng), Request::of(normal, OutputType::float64), out.data(),
            out.size());
    EXPECT_THAT(out, testing::Each(0.0));
    gpu.wait();
    EXPECT_EQ(out, values(seeded(1), normal, 1001));
}

TEST(HostKernels, AFailureOfAnyCudaCallLeavesTheGeneratorAsItWas) {
    const Normal polar{.method = NormalMethod::polar};
    std::vector<double> out(301);
    int failures = 0;
    for (bool failed = true; failed; ++failures) {
        auto gpu = std::make_unique<HostGpu>();
        gpu->calls_until_failure = failures;
        detail::Staging staging(std::move(gpu), 1000);
        auto rng = seeded(2);
        const auto fill = [&] {
            staging.fill(*Access::state(rng), Request::of(polar, OutputType::float64), out.data(),
                         out.size());
        };
        failed = test::fails<cuda::Error>(fill, "out of memory");
        ASSERT_EQ(rng == seeded(2), failed);
    }
    EXPECT_GT(failures, 20);
    EXPECT_EQ(out, values(seeded(2), polar, 301));
}

/// Address space for 2^33 floats, of which one block of threads touches a little.
class HugeIndices : public testing::Test {
protected:
    static constexpr std::size_t count = std::size_t{1} << 33;

    void SetUp() override {
        void* memory = mmap(nullptr, count * sizeof(float), PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (memory == MAP_FAILED) {
            GTEST_SKIP() << "this system will not reserve 32 GiB of addresses";
        }
        out = static_cast<float*>(memory);
    }
    void TearDown() override { munmap(out, out == nullptr ? 0 : count * sizeof(float)); }

    float* out = nullptr;
    Normal normal;
    Request request = Request::of(normal, OutputType::float32);
};

TEST_F(HugeIndices, TheLastBlockOfAFillWritesPastTwoToThe32) {
    // Runs of 512 attempts just cover each launch.
    HostGpu gpu({.blocks = detail::Attempts::most / 512 / 32, .threads = 32});
    gpu.only_block = gpu.grid.blocks - 1;
    auto rng = seeded(3);
    auto skipped = rng;
    fill_on(gpu, *Access::state(rng), request, out, count);
    gpu.wait();
    skipped.discard(count - 10000);
    EXPECT_EQ(std::vector(out + count - 10000, out + count), values<float>(skipped, normal, 10000));
    skipped.discard(10000);
    EXPECT_TRUE(rng == skipped);
}

TEST_F(HugeIndices, ColumnsPastTwoToThe32AreTheirSubstreams) {
    HostGpu gpu({.blocks = 1 << 26, .threads = 128});
    gpu.only_block = gpu.grid.blocks - 1;
    auto paths = seeded(4).substreams(5, count);
    fill_on(gpu, *Access::state(paths), request, out, count);
    gpu.wait();
    EXPECT_EQ(out[count - 1], seeded(4).substream(5 + count - 1).draw<float>(normal));
}

template <class E>
cuda::KernelGenerator<E> in_kernel(const Generator<E>& rng, KernelStatus& status) {
    return {Access::own_state(rng).without_children(), &status};
}

TEST(KernelGeneratorOnHost, HasTheCpusChildren) {
    KernelStatus status{};
    const auto rng = seeded<Lehmer>(5);
    auto expected = rng.stream(3).substream(7).segment(2, 100);
    auto child = in_kernel(rng, status).stream(3).substream(7).segment(2, 100);
    expected.discard(9);
    child.discard(9);
    EXPECT_EQ(child.draw<float>(Normal{}), expected.draw<float>(Normal{}));
    EXPECT_EQ(child.draw<int>(Integers{-9, -1}), expected.draw<int>(Integers{-9, -1}));
    EXPECT_EQ(child.remaining(), expected.remaining());
}

TEST(KernelGeneratorOnHost, CountsWholeDrawsAndRefusesAChildThatWasDrawn) {
    KernelStatus status{};
    Generator rng{5};
    const std::vector<double> u = test::values(rng, Uniform{}, 30);
    rng.draw(Uniform{});
    auto child = in_kernel(rng, status).segment(2, 10);
    child.discard(3);
    EXPECT_EQ(child.draw(Uniform{}), u[23]);
    EXPECT_EQ(child.remaining(), 6);
    EXPECT_EQ(status.code, KernelStatus::fine);
    EXPECT_EQ(in_kernel(rng, status).stream(0).remaining(), 0);
    EXPECT_REFUSED(status.throw_if_failed(), "has already drawn from");
}

TEST(KernelGeneratorOnHost, OnlyOneThreadMayDrawFromTheParent) {
    KernelStatus status{};
    const Generator rng{5};
    const cuda::KernelGenerator<> parent{Access::own_state(rng), &status,
                                         cuda::KernelGenerator<>::Use::shared};
    auto first = parent;
    first.draw(Normal{});
    first.draw(Normal{});
    parent.stream(1).draw(Normal{});
    EXPECT_EQ(status.code, KernelStatus::fine);
    auto second = parent;
    second.draw(Normal{});
    EXPECT_REFUSED(status.throw_if_failed(), "give each a child of its own");
}

TEST(KernelGeneratorOnHost, TheHostSeesTheFirstFailureOnce) {
    HostGpu gpu;
    detail::StatusOnDevice status(gpu);
    status.check();
    auto rng = in_kernel(seeded(6), *status.get()).segment(0, 1);
    EXPECT_TRUE(std::isnan(rng.draw(Normal{})));
    rng.draw(Geometric{1.5});
    EXPECT_EXHAUSTED(status.check(), "ran past the end");
    status.check();
    rng.draw(Geometric{1.5});
    EXPECT_REFUSED(status.check(), "geometric: p must be in (0, 1], got 1.5");
    gpu.wait();
    EXPECT_EQ(rng.substream(4).remaining(), 0);
    EXPECT_REFUSED(status.check(), "asked for substream 4");
    gpu.wait();
    rng.discard(2);
    EXPECT_EXHAUSTED(status.check(), "ran past the end");
}

TEST(NoDevice, IsAnErrorThatSaysSoAndNeverAFallBack) {
    if (!test::fails<cuda::Error>(cuda::devices, "")) {
        GTEST_SKIP() << "this machine has a GPU";
    }
    auto rng = seeded(7);
    std::vector<double> out(10);
    EXPECT_TRUE(test::fails<cuda::Error>([&] { cuda::fill_host(rng, out, Normal{}); }, "CUDA: "));
    EXPECT_TRUE(
        test::fails<cuda::Error>([&] { cuda::fill(rng, out.data(), 10, Normal{}); }, "CUDA: "));
    EXPECT_THAT(out, testing::Each(0.0));
    EXPECT_TRUE(rng == seeded(7));
}

} // namespace
