// Tests that need nvcc. Those of the Device suite also need a GPU.
#include "support/golden.hpp"
#include "support/helpers.hpp"
#include "support/variants.hpp"
#include "user_kernels.hpp"

#include <lanerng/cuda/fill.hpp>

#include <cuda_runtime_api.h>

namespace {

using namespace lanerng;
using test::seeded;
using test::values;

TEST(Curand, FromCurandSeedGivesTheStateOfCurandInit) {
    test::Chance chance(11);
    for (int round = 0; round < 300; ++round) {
        const auto any = [&] {
            return chance.below(4) == 0 ? 0 : chance.word() >> chance.below(64);
        };
        const std::uint64_t seed = any();
        const std::uint64_t subsequence = any() >> 13; // cuRAND's table ends at 2^51.
        const std::uint64_t offset = any();
        Mrg32k3a engine = Mrg32k3a::from_curand_seed(seed, subsequence, offset);
        for (const double z : test::curand_on_host(seed, subsequence, offset, 5)) {
            ASSERT_EQ(engine(), z) << seed << ' ' << subsequence << ' ' << offset;
        }
    }
}

struct Device : testing::Test {
    void SetUp() override {
        try {
            cuda::devices();
        } catch (const cuda::Error& error) {
            GTEST_SKIP() << error.what();
        }
    }
};

TEST_F(Device, AUsersKernelBuiltWithFastMathGivesTheGoldenHashes) {
    EXPECT_THAT(test::hashes_from_kernels(), testing::IsSubsetOf(test::read_golden_hashes()));
}

TEST_F(Device, AKernelsBadParameterReachesTheHost) {
    EXPECT_REFUSED(test::run_failing_kernel(), "geometric: p must be in (0, 1], got 1.5");
}

TEST_F(Device, FillsOnTheCallersStream) {
    cudaStream_t stream = nullptr;
    ASSERT_EQ(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), cudaSuccess);
    {
        const auto gpu = detail::open_gpu(stream);
        std::vector<float> out(30000001);
        const auto memory = gpu->allocate(out.size() * sizeof(float));
        auto rng = seeded(1);
        cuda::fill(rng, static_cast<float*>(memory.get()), out.size(), Normal{}, stream);
        gpu->read(out.data(), memory.get(), out.size() * sizeof(float));
        EXPECT_TRUE(out == values<float>(seeded(1), Normal{}, out.size()));
        const std::vector<float> expected = values<float>(rng, Normal{}, out.size());
        cuda::fill_host(rng, out, Normal{}, stream);
        EXPECT_TRUE(out == expected);
    }
    EXPECT_EQ(cudaStreamDestroy(stream), cudaSuccess);
}

TEST_F(Device, IntegrationGivesTheCpusBits) {
    const Box box{{0, -1}, {3, 2}};
    for (const auto method : {IntegrationMethod::plain, IntegrationMethod::antithetic}) {
        const IntegrationOptions options{.samples = 10000002, .method = method};
        auto cpu = seeded(2);
        auto gpu = cpu;
        const Estimate expected = integrate(
            cpu, [](auto x) { return std::min(x[0], x[1]); }, box, options);
        const Estimate found = test::integrate_smaller_on_gpu(gpu, box, options);
        EXPECT_EQ(found.value, expected.value);
        EXPECT_EQ(found.standard_error, expected.standard_error);
        EXPECT_TRUE(gpu == cpu);
    }
}

TEST_F(Device, TooMuchMemoryIsAnError) {
    const auto gpu = detail::open_gpu(nullptr);
    EXPECT_TRUE(
        test::fails<cuda::Error>([&] { gpu->allocate(std::size_t{1} << 50); }, "out of memory"));
}

} // namespace
