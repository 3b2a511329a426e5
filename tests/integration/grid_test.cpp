// Weighted points and events from C++. python/tests/test_vegas_grid.py tests their laws further.
#include "support/helpers.hpp"

namespace {

using namespace lanerng;

TEST(VegasGrid, GivesTheSamePointsForAnyFormOfIntegrandAndAnyThreads) {
    const auto f = [](std::span<const double> x) { return x[0] * x[0] * x[1]; };
    const auto in_batches = [](Batch x, std::span<double> y) {
        for (std::size_t i = 0; i < y.size(); ++i) {
            y[i] = x[0][i] * x[0][i] * x[1][i];
        }
    };
    const Box box{{0, 0}, {3, 2}};
    auto rng = test::seeded(1);
    const Estimate estimate =
        integrate(rng, f, box, {.samples = 50000, .method = IntegrationMethod::vegas});
    auto twin = rng;
    const WeightedPoints weighted = estimate.grid().sample(rng, 20000);
    EXPECT_EQ(VegasGrid(estimate.save(), box).sample(twin, 20000, {.threads = 3}).weights,
              weighted.weights);
    double sum = 0;
    for (std::size_t i = 0; i < 20000; ++i) {
        sum += weighted.weights[i] * f(std::span(weighted.points).subspan(2 * i, 2)) / 20000;
    }
    EXPECT_NEAR(sum, 18, 0.1);

    const Events events = estimate.grid().events(rng, f, 20000);
    EXPECT_EQ(estimate.grid().events(twin, in_batches, 20000, {.threads = 3}).points,
              events.points);
    EXPECT_TRUE(rng == twin);
    EXPECT_NEAR(test::mean_of(events.points), (9.0 / 4 + 4.0 / 3) / 2, 0.012);

    const auto drawing = [&](std::span<const double> /*x*/) { return rng.draw(Uniform{}); };
    EXPECT_REFUSED(estimate.grid().events(rng, drawing, 9), "events: f");
    EXPECT_TRUE(rng == twin);
    EXPECT_REFUSED(integrate(rng, f, box, {.samples = 99}).grid(),
                   "only the estimate of a VEGAS run");
}

} // namespace
