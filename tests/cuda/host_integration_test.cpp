// The integration kernel's body, on the host, against the CPU.
#include "host_gpu.hpp"
#include "support/helpers.hpp"

#include <lanerng/cuda/detail/integration_body.hpp>

#include <cmath>

namespace {

using namespace lanerng;
using test::seeded;

template <class E, class F>
Estimate on_host_gpu(Generator<E>& rng, F f, const Box& box, const IntegrationOptions& options,
                     test::Grid grid = {}) {
    using namespace detail;
    test::HostGpu gpu(grid);
    const Domain domain(box);
    const auto evaluator = gpu_evaluator(gpu, domain, 3, options, [&](const IntegrationJob& job) {
        gpu.launch(IntegrationBody<3, F, Scalar<double, void>>{f, job});
    });
    return detail::integrate(Access::state(rng), *evaluator, domain, options);
}

const Box box{{-1, 0, -HUGE_VAL}, {2, HUGE_VAL, HUGE_VAL}};

template <class E> struct HostIntegration : testing::Test {};
TYPED_TEST_SUITE(HostIntegration, test::Engines, );

TYPED_TEST(HostIntegration, GivesTheCpusBitsOnAnyGrid) {
    for (const double scale : {1.0, 1e-200, 1e200}) {
        const auto f = [scale](auto x) { return scale * x[0] * std::exp(-x[1] - x[2] * x[2]); };
        for (const auto method :
             {IntegrationMethod::plain, IntegrationMethod::antithetic, IntegrationMethod::sobol}) {
            for (const test::Grid grid : {test::Grid{1, 1}, {3, 128, true}, {50, 37}, {2, 2000}}) {
                const IntegrationOptions options{.samples = 20006, .method = method};
                auto cpu = seeded<TypeParam>(1);
                auto gpu = cpu;
                const Estimate expected = integrate(cpu, f, box, options);
                const Estimate found = on_host_gpu(gpu, f, box, options, grid);
                ASSERT_EQ(found.value, expected.value);
                ASSERT_EQ(found.standard_error, expected.standard_error);
                ASSERT_EQ(found.save(), expected.save());
                ASSERT_TRUE(gpu == cpu);
            }
        }
    }
}

TEST(HostIntegrationErrors, ADoubtfulEstimateIsThrown) {
    const auto far = [](auto x) { return std::exp(-x[0]) + 1e-13 * std::exp(-1e-12 * x[0]); };
    auto rng = seeded(3);
    EXPECT_TRUE(test::fails<DoubtfulEstimate>(
        [&] {
            on_host_gpu(rng, far, Box{{0, 0, 0}, {INFINITY, 1, 1}}, {}, {3, 128, true});
        },
        "farther out"));
    EXPECT_TRUE(rng == seeded(3));
}

TEST(HostIntegrationErrors, NamesThePointThatTheCpuNames) {
    const auto f = [](auto x) { return x[0] > 1.9 ? NAN : 0.0; };
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
        const IntegrationOptions options{.method = IntegrationMethod::antithetic};
        auto rng = seeded(seed);
        try {
            integrate(rng, f, box, options);
            FAIL();
        } catch (const IntegrandError& error) {
            EXPECT_TRUE(test::fails<IntegrandError>(
                [&] {
                    on_host_gpu(rng, f, box, options, {64, 128, true});
                },
                error.what()));
        }
    }
}

TEST(HostIntegrationErrors, RefusesVegasAndABoxOfAnotherSize) {
    auto rng = seeded(1);
    const auto f = [](const double* x) { return x[0]; };
    EXPECT_REFUSED(on_host_gpu(rng, f, box, {.method = IntegrationMethod::vegas}),
                   "plain or antithetic");
    EXPECT_REFUSED(on_host_gpu(rng, f, Box{{0}, {1}}, {}), "3 dimensions, got 1");
}

} // namespace
