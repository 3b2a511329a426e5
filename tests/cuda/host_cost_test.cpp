// What a job would cost on a device, counted on the host's stand-in for one.
#include "host_gpu.hpp"
#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <lanerng/cuda/fill.hpp>

namespace {

using namespace lanerng;
using detail::request_for;
using test::seeded;

struct Costs : testing::Test {
    void open(std::size_t part_bytes = detail::Staging::usual_part_bytes) {
        auto owned = std::make_unique<test::HostGpu>(test::Grid{2, 32, false});
        gpu = owned.get();
        staging.emplace(std::move(owned), part_bytes);
    }

    /// Fills, and compares with the CPU.
    template <class T, class D> void fill(const D& d, std::size_t count) {
        Generator<Mrg32k3a> cpu = rng;
        std::vector<T> expected(count);
        std::vector<T> out(count);
        cpu.fill(expected, d);
        staging->fill(*detail::Access::state(rng), request_for(d, detail::output_type_of<T>),
                      out.data(), count);
        EXPECT_TRUE(out == expected && rng == cpu);
    }

    Generator<Mrg32k3a> rng = seeded(1);
    test::HostGpu* gpu = nullptr;
    std::optional<detail::Staging> staging;
};

TEST_F(Costs, ATableIsUploadedOnceForAllPartsAndCalls) {
    open(1000);
    const Discrete table(std::vector<double>(2000, 1));
    fill<std::int64_t>(table, 3000);
    fill<std::int32_t>(table, 3000);
    EXPECT_EQ(gpu->costs.put_bytes, table.size * sizeof(double));

    gpu->costs = {};
    const MultivariateNormal pairs({1, 2}, {2, 1, 1, 2});
    fill<double>(pairs, 3000);
    EXPECT_EQ(gpu->costs.put_bytes, pairs.size * sizeof(double));
}

TEST_F(Costs, ANewTableAtTheSameAddressIsUploadedAgain) {
    open();
    for (const double weight : {1, 100, 10000}) {
        fill<std::int64_t>(Discrete({1, weight, 3}), 500);
    }
}

TEST_F(Costs, APartHasThreadsEnoughForALargeGpu) {
    open();
    fill<double>(Uniform{}, 2 * detail::Staging::usual_part_bytes / sizeof(double));
    EXPECT_THAT(gpu->costs.threads, testing::Contains(131072).Times(2));
}

TEST_F(Costs, RejectionWaitsOnceForAPart) {
    open();
    fill<double>(Normal{.method = NormalMethod::polar}, 200001);
    fill<double>(Normal{.method = NormalMethod::polar}, 200000);
    fill<std::int64_t>(Poisson{30}, 200000);
    EXPECT_EQ(gpu->costs.waits, 3);
}

TEST_F(Costs, LookingAheadRunsOutExactlyWhenTheCpuDoes) {
    open();
    Generator<Mrg32k3a> probe = Generator(rng).segment(0, 1000000);
    std::vector<std::int64_t> out(50000);
    probe.fill(out, Poisson{30});
    const std::uint64_t needed = 1000000 - probe.remaining();
    const Generator<Mrg32k3a> root = rng;
    rng = Generator(root).segment(0, needed);
    fill<std::int64_t>(Poisson{30}, out.size());
    for (const std::uint64_t missing : {1U, 20000U}) {
        rng = Generator(root).segment(0, needed - missing);
        EXPECT_EXHAUSTED(staging->fill(*detail::Access::state(rng),
                                       request_for(Poisson{30}, detail::OutputType::int64),
                                       out.data(), out.size()),
                         std::to_string(needed - missing) + " left");
        EXPECT_EQ(rng.remaining(), needed - missing);
    }
}

TEST_F(Costs, ARejectionFillThatAcceptsNothingEndsWithAnError) {
    open();
    gpu->accepts_nothing = true;
    EXPECT_TRUE(test::fails<cuda::Error>([&] { fill<std::int64_t>(Poisson{30}, 5000); },
                                         "rejected all of"));
    EXPECT_TRUE(rng == seeded(1));
}

TEST_F(Costs, ACapturedStreamIsRefused) {
    open();
    gpu->is_captured = true;
    EXPECT_REFUSED(fill<double>(Uniform{}, 10), "would repeat the same numbers");
    EXPECT_TRUE(rng == seeded(1) && gpu->costs.threads.empty());
}

} // namespace
