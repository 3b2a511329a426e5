// Tests that need nvcc. Those of the Device suite also need a GPU.
#include "is_emulated.hpp"
#include "support/golden.hpp"
#include "support/helpers.hpp"
#include "support/variants.hpp"
#include "user_kernels.hpp"

#include <lanerng/cuda/arrays.hpp>
#include <lanerng/cuda/integrate.hpp>
#include <lanerng/cuda/kernel_generator.hpp>

#include <cuda_runtime_api.h>

#include <future>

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
    const auto found = test::hashes_from_kernels();
    EXPECT_GT(found.size(), 50);
    EXPECT_THAT(found, testing::IsSubsetOf(test::read_golden_hashes()));
}

TEST_F(Device, AKernelsBadParameterReachesTheHost) {
    EXPECT_REFUSED(test::run_failing_kernel(), "geometric: p must be in (0, 1], got 1.5");
    EXPECT_REFUSED(test::hash_from_checked_kernel(1ULL << 40),
                   "the step must be from 0 to 2^40 - 1");
}

TEST_F(Device, AKernelsFailureIsNotLostForWantOfACheck) {
    const auto [value, was_thrown] = test::run_failing_kernel_unchecked();
    EXPECT_TRUE(std::isnan(value));
    EXPECT_TRUE(was_thrown);
}

TEST_F(Device, TwoLaunchesMayNotDrawTheSameNumbers) {
    EXPECT_NO_THROW(test::launch_twice(0, 1));
    EXPECT_REFUSED(test::launch_twice(1, 1), "two launches drew from the same child");
}

TEST_F(Device, AKernelIndexesAPermutation) {
    std::vector<std::uint64_t> expected(100);
    Permutation(1000, 5).fill(expected);
    EXPECT_EQ(test::order_from_kernel(), expected);
}

TEST_F(Device, ASecondDeviceKeepsToItsOwnMemory) {
    if (cuda::devices().size() < 2) {
        GTEST_SKIP() << "this needs two GPUs";
    }
    ASSERT_EQ(cudaSetDevice(1), cudaSuccess);
    auto rng = seeded(1);
    cuda::HostFiller filler;
    cuda::KernelSource source(seeded(2));
    const auto memory = detail::open_gpu(nullptr)->allocate_lasting(sizeof(double));
    auto* const there = static_cast<double*>(memory.get());
    cuda::fill(Permutation(9, 1), reinterpret_cast<std::int64_t*>(there), 1);
    KeyedBatch batch = cuda::at(Keyed(1), reinterpret_cast<std::int64_t*>(there), 1, 0);

    ASSERT_EQ(cudaSetDevice(0), cudaSuccess);
    std::vector<double> out(100);
    filler.fill(rng, out, Gamma{2.5});
    EXPECT_TRUE(out == values(seeded(1), Gamma{2.5}, 100));
    source.upload(Discrete({1, 2}));
    source.check();
    EXPECT_REFUSED(cuda::fill_host(batch, out, Normal{}), "ids are on GPU 1");
    if (test::is_emulated()) { // Real GPUs may reach each other's memory.
        EXPECT_REFUSED(cuda::fill(rng, there, 1, Normal{}), "on GPU 1, and the call runs on GPU 0");
    }
    EXPECT_EQ(detail::current_gpu(), 0);
}

TEST_F(Device, TheCallsOnFormulasAndArraysAreTheCpus) {
    const auto gpu = detail::open_gpu(nullptr);
    const auto memory = gpu->allocate(100 * sizeof(double));
    auto* const out = static_cast<double*>(memory.get());
    std::vector<double> expected(50);
    std::vector<double> found(50);
    const auto is_right = [&](const double* from) {
        gpu->read(found.data(), from, 50 * sizeof(double));
        return found == expected;
    };
    Generator cpu{3};
    Generator own = cpu;
    const Formula sample([](Draws& rng) { return exp(rng.draw(Normal{})); });
    cpu.fill_part(expected, sample, {{500, 100, 150}});
    cuda::fill_part(own, out, 50, sample, {{500, 100, 150}});
    EXPECT_TRUE(is_right(out));

    const std::vector<double> means = expected;
    cpu.fill_each(expected, [&](std::size_t i) {
        return Normal{means[i], 2, NormalMethod::inversion};
    });
    cuda::fill_each<Normal>(own, out + 50, 50, {out, 2, NormalMethod::inversion});
    EXPECT_TRUE(is_right(out + 50));
    EXPECT_REFUSED(cuda::fill_each<Exponential>(own, out, 50, {1, 2}), "has only 1 param");

    cpu.fill(expected, sample);
    cuda::fill_host(own, found, sample);
    EXPECT_EQ(found, expected);

    const Formula square([](Real x) { return x * x; });
    const IntegrationOptions options{.samples = 3000};
    EXPECT_EQ(cuda::integrate(own, square, {{0}, {2}}, options).value,
              integrate(cpu, square, {{0}, {2}}, options).value);
    EXPECT_EQ(cuda::expectation(own, square, {Gamma{2.5}}, options).value,
              expectation(cpu, square, {Gamma{2.5}}, options).value);

    const Permutation order(50, 1);
    auto* const items = static_cast<int*>(memory.get());
    std::vector<int> places(50);
    cuda::fill(order, items, 50);
    cuda::index(order, items, items, 50);
    gpu->read(places.data(), items, 50 * sizeof(int));
    for (int i = 0; i < 50; ++i) {
        EXPECT_EQ(places[i], i);
    }
}

TEST_F(Device, FillsOnTheCallersStream) {
    cudaStream_t stream = nullptr;
    ASSERT_EQ(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), cudaSuccess);
    {
        const auto gpu = detail::open_gpu(stream);
        std::vector<float> out(test::is_emulated() ? 300001 : 30000001);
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

TEST_F(Device, AFillOfMoreThanTwoToThe32ValuesEndsAsTheCpusDoes) {
    constexpr std::size_t count = (std::size_t{1} << 32) + 100003;
    constexpr std::size_t last = 200000;
    if (test::is_emulated() || cuda::devices()[0].memory_bytes < 5 * count) {
        GTEST_SKIP() << "this needs a GPU with 20 GiB";
    }
    const auto gpu = detail::open_gpu(nullptr);
    const auto memory = gpu->allocate_lasting(count * sizeof(float));
    const auto check = [&](auto source, auto skipped, const auto& d) {
        cuda::fill(source, static_cast<float*>(memory.get()), count, d);
        std::vector<float> found(last);
        std::vector<float> expected(last);
        gpu->read(found.data(), static_cast<float*>(memory.get()) + count - last,
                  last * sizeof(float));
        skipped.discard(count - last);
        skipped.fill(expected, d);
        EXPECT_TRUE(found == expected && source.save() == skipped.save());
    };
    check(seeded(1), seeded(1), Exponential{});
    check(seeded(1), seeded(1), Cauchy{});
    check(seeded<Philox4x32>(1), seeded<Philox4x32>(1), Normal{});
    check(seeded<Xoshiro256x8>(1), seeded<Xoshiro256x8>(1), Uniform{});
    check(Sobol(1, 1), Sobol(1, 1), Normal{});
}

TEST_F(Device, ObjectsMayOutliveTheirStream) {
    cudaStream_t stream = nullptr;
    ASSERT_EQ(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), cudaSuccess);
    {
        auto rng = seeded(1);
        const Discrete table({1, 2, 3});
        cuda::KernelSource source(rng.stream(1), stream);
        source.upload(table);
        cuda::HostFiller filler(stream);
        filler.fill(rng, test::scratch<int>(100), table);
        ASSERT_EQ(cudaStreamDestroy(stream), cudaSuccess);
    }
    EXPECT_EQ(cudaGetLastError(), cudaSuccess);
}

TEST_F(Device, IntegrationGivesTheCpusBits) {
    const Box box{{0, -1}, {3, 2}};
    for (const auto method : {IntegrationMethod::plain, IntegrationMethod::antithetic}) {
        const IntegrationOptions options{.samples = test::is_emulated() ? 200002 : 10000002,
                                         .method = method};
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

/// Fills device memory with a distribution that rejects attempts, and compares with the CPU.
void expect_fill_works(void* memory, std::size_t count) {
    auto rng = seeded(3);
    cuda::fill(rng, static_cast<double*>(memory), count, Gamma{2.5});
    std::vector<double> out(count);
    ASSERT_EQ(cudaMemcpy(out.data(), memory, count * sizeof(double), cudaMemcpyDefault),
              cudaSuccess);
    EXPECT_TRUE(out == values(seeded(3), Gamma{2.5}, count));
}

TEST_F(Device, AFillCanBeANewThreadsFirstCall) {
    const auto gpu = detail::open_gpu(nullptr);
    const auto memory = gpu->allocate(100000 * sizeof(double));
    std::async(std::launch::async, expect_fill_works, memory.get(), 100000).get();
}

TEST_F(Device, AnErrorThatTheCallerHandledFailsNoFillAndNoCheck) {
    const auto gpu = detail::open_gpu(nullptr);
    const auto memory = gpu->allocate(100000 * sizeof(double));
    void* huge = nullptr;
    ASSERT_EQ(cudaMalloc(&huge, std::size_t{1} << 50), cudaErrorMemoryAllocation);
    expect_fill_works(memory.get(), 100000);
    EXPECT_EQ(cudaGetLastError(), cudaErrorMemoryAllocation); // The fill leaves it for the caller.
    ASSERT_EQ(cudaMalloc(&huge, std::size_t{1} << 50), cudaErrorMemoryAllocation);
    EXPECT_NO_THROW(test::run_kernel_on_threads(1));
}

TEST_F(Device, AUsersFailedLaunchIsReported) {
    EXPECT_TRUE(test::fails<cuda::Error>([] { test::run_kernel_on_threads(5000); },
                                         "launching your kernel"));
}

TEST_F(Device, AFillUnderCaptureIsRefusedAndTheCaptureGoesOn) {
    const auto gpu = detail::open_gpu(nullptr);
    const auto memory = gpu->allocate(sizeof(double));
    cudaStream_t stream = nullptr;
    ASSERT_EQ(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), cudaSuccess);
    ASSERT_EQ(cudaStreamBeginCapture(stream, cudaStreamCaptureModeGlobal), cudaSuccess);
    auto rng = seeded(4);
    EXPECT_REFUSED(cuda::fill(rng, static_cast<double*>(memory.get()), 1, Normal{}, stream),
                   "would repeat the same numbers");
    EXPECT_TRUE(rng == seeded(4));
    cudaGraph_t graph = nullptr;
    ASSERT_EQ(cudaStreamEndCapture(stream, &graph), cudaSuccess);
    EXPECT_EQ(cudaGraphDestroy(graph), cudaSuccess);
    EXPECT_EQ(cudaStreamDestroy(stream), cudaSuccess);
}

TEST_F(Device, TooMuchMemoryIsAnError) {
    const auto gpu = detail::open_gpu(nullptr);
    EXPECT_TRUE(
        test::fails<cuda::Error>([&] { gpu->allocate(std::size_t{1} << 50); }, "out of memory"));
}

} // namespace
