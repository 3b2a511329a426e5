// Run under mpirun: every rank compares the shared result with its own single-process one.
#include "support/helpers.hpp"

#include <lanerng/mpi.hpp>

#include <cmath>

namespace {

using namespace lanerng;
using Point = std::span<const double>;
using test::seeded;

const Box box{{0, 0}, {2, HUGE_VAL}};

double decay(Point x) { return x[0] * std::exp(-x[1]); }

TEST(Mpi, GivesTheBitsOfOneProcess) {
    for (const auto method :
         {IntegrationMethod::plain, IntegrationMethod::antithetic, IntegrationMethod::vegas}) {
        for (const std::uint64_t samples :
             {method == IntegrationMethod::vegas ? 8200U : 4U, 300002U}) {
            for (const double tolerance : {0.0, 0.01}) {
                const IntegrationOptions options{.samples = samples,
                                                 .absolute_tolerance = tolerance,
                                                 .method = method,
                                                 .allow_doubtful = true};
                auto alone = seeded(1);
                auto shared = alone;
                const Estimate expected = integrate(alone, decay, box, options);
                const Estimate found = mpi::integrate(MPI_COMM_WORLD, shared, decay, box, options);
                EXPECT_EQ(std::tie(found.value, found.standard_error),
                          std::tie(expected.value, expected.standard_error));
                EXPECT_TRUE(shared == alone);
            }
        }
    }
    auto alone = seeded(2);
    auto shared = alone;
    EXPECT_EQ(mpi::expectation(MPI_COMM_WORLD, shared, decay, {Normal{}, Exponential{}}).value,
              expectation(alone, decay, {Normal{}, Exponential{}}).value);
}

TEST(Mpi, SeveralValuesHaveTheBitsOfOneProcess) {
    const auto two = [](Point x) { return std::array{decay(x), x[0] * decay(x)}; };
    for (const auto method :
         {IntegrationMethod::plain, IntegrationMethod::vegas, IntegrationMethod::sobol}) {
        const IntegrationOptions options{.samples = 100000, .method = method};
        auto alone = seeded(1);
        auto shared = alone;
        EXPECT_EQ(mpi::integrate(MPI_COMM_WORLD, shared, two, box, options).save(),
                  integrate(alone, two, box, options).save());
    }
}

TEST(Mpi, AFormulaHasTheBitsOfOneProcess) {
    const Formula claims([](Draws& rng) { return rng.draw<Poisson>(rng.draw(Exponential{})); });
    for (const auto method : {IntegrationMethod::plain, IntegrationMethod::sobol}) {
        const Formula wait([](Draws& rng) { return rng.draw<Exponential>(rng.draw(Gamma{2, 1})); });
        const Formula& formula = method == IntegrationMethod::plain ? claims : wait;
        const IntegrationOptions options{
            .samples = 100000, .method = method, .allow_doubtful = true};
        auto alone = seeded(1);
        auto shared = alone;
        EXPECT_EQ(mpi::expectation(MPI_COMM_WORLD, shared, formula, options).save(),
                  expectation(alone, formula, options).save());
    }
}

TEST(Mpi, ADoubtfulEstimateIsAnErrorOnEveryRank) {
    // A tenth of the integral lies so far out that only the audit meets it.
    const auto far = [](Point x) { return std::exp(-x[0]) + 1e-13 * std::exp(-1e-12 * x[0]); };
    auto rng = seeded(3);
    EXPECT_TRUE(test::fails<DoubtfulEstimate>(
        [&] {
            mpi::integrate(MPI_COMM_WORLD, rng, far, Box{{0}, {INFINITY}});
        },
        "farther out"));
    EXPECT_TRUE(rng == seeded(3));
}

TEST(Mpi, AFailureOrACancellationOnOneRankReachesAll) {
    auto rng = seeded(3);
    const auto rare_nan = [](Point x) { return x[0] < 1e-4 ? NAN : 0.0; };
    EXPECT_TRUE(test::fails<IntegrandError>(
        [&] { mpi::integrate(MPI_COMM_WORLD, rng, rare_nan, box); }, "NaN at point"));
    const auto thrower = [](Point x) {
        return x[0] < 1e-4 ? throw std::runtime_error("it threw") : 0.0;
    };
    EXPECT_TRUE(test::fails<std::runtime_error>(
        [&] { mpi::integrate(MPI_COMM_WORLD, rng, thrower, box); }, "threw"));
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    EXPECT_TRUE(mpi::integrate(MPI_COMM_WORLD, rng, decay, box,
                               {.progress = [&](const Estimate&) { return rank != 0; }})
                    .cancelled);
}

} // namespace

int main(int argc, char** argv) {
    MPI_Init(&argc, &argv);
    testing::InitGoogleTest(&argc, argv);
    const int status = RUN_ALL_TESTS();
    MPI_Finalize();
    return status;
}
