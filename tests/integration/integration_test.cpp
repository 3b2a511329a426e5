#include "support/helpers.hpp"

#include <cmath>
#include <fstream>
#include <numbers>
#include <numeric>

namespace {

using namespace lanerng;
using Point = std::span<const double>;
using Method = IntegrationMethod;
using std::numbers::pi;
using test::seeded;
using test::values;

constexpr double inf = HUGE_VAL;
constexpr Method methods[] = {Method::plain, Method::antithetic, Method::vegas};
const Box unit_square{{0, 0}, {1, 1}};

double product(Point x) { return x[0] * x[1]; }

template <class F> Estimate run(F f, const Box& box, const IntegrationOptions& options = {}) {
    auto rng = seeded(1);
    return integrate(rng, f, box, options);
}

void expect_near(const Estimate& found, double truth, double most_error) {
    EXPECT_NEAR(found.value, truth, 4 * found.standard_error);
    EXPECT_LT(found.standard_error, most_error);
}

void expect_same(const Estimate& a, const Estimate& b) {
    EXPECT_EQ(std::tie(a.value, a.standard_error, a.samples, a.chi_square_per_dof, a.tolerance_met,
                       a.warning),
              std::tie(b.value, b.standard_error, b.samples, b.chi_square_per_dof, b.tolerance_met,
                       b.warning));
}

TEST(Integrate, IsTheTextbookEstimateOnTheNextDraws) {
    constexpr std::size_t count = 5001;
    const std::vector<double> u = values(seeded(1), Uniform{}, 2 * count);
    for (const std::uint64_t sides : {1U, 2U}) {
        long double sum = 0;
        long double squares = 0;
        for (std::size_t i = 0; i < count; ++i) {
            const double y = (1 + 2 * u[2 * i]) * 3 * u[2 * i + 1];
            const double mirrored = (3 - 2 * u[2 * i]) * 3 * (1 - u[2 * i + 1]);
            const long double sample = 6 * (sides == 1 ? y : (y + mirrored) / 2);
            sum += sample;
            squares += sample * sample;
        }
        auto rng = seeded(1).segment(0, 2 * count + 7);
        const Estimate found = integrate(rng, product, Box{{1, 0}, {3, 3}},
                                         {.samples = sides * count, .method = methods[sides - 1]});
        EXPECT_NEAR(found.value, static_cast<double>(sum / count), 1e-13);
        EXPECT_NEAR(
            found.standard_error,
            static_cast<double>(std::sqrt((squares - sum * sum / count) / (count - 1) / count)),
            1e-13);
        EXPECT_EQ(found.samples, sides * count);
        EXPECT_EQ(rng.remaining(), 7);
    }
}

TEST(Integrate, TheBatchFormGivesThePointFormsBits) {
    const auto batch = [](Batch x, std::span<double> y) {
        for (std::size_t i = 0; i < y.size(); ++i) {
            y[i] = x[0][i] / (1 + x.back()[i] * x.back()[i]);
        }
    };
    const auto point = [](Point x) { return x[0] / (1 + x.back() * x.back()); };
    for (const std::size_t dimensions : {1U, 2U, 5U, 9U, 100U}) {
        Box box{std::vector(dimensions, 0.0), std::vector(dimensions, 1.0)};
        for (const double top : {1.0, 2.0, dimensions == 1 ? 3 : inf}) {
            box.upper.back() = top;
            for (const Method method : methods) {
                const IntegrationOptions options{.samples = 103000, .method = method};
                expect_same(run(batch, box, options), run(point, box, options));
            }
        }
    }
}

TEST(Integrate, TakesInfiniteLimits) {
    for (const Method method : methods) {
        const IntegrationOptions options{.method = method};
        expect_near(run([](Point x) { return std::exp(-x[0] * x[0]); }, {{-inf}, {inf}}, options),
                    std::sqrt(pi), 2e-3);
        expect_near(
            run([](Point x) { return std::exp(x[0] - x[1]); }, {{-inf, 2}, {1, inf}}, options),
            std::exp(-1), 1e-3);
    }
}

TEST(Integrate, TakesAThousandDimensions) {
    const Box cube{std::vector(1000, 0.0), std::vector(1000, 1.0)};
    const auto sum = [](Point x) { return std::accumulate(x.begin(), x.end(), 0.0); };
    const Estimate found = run(sum, cube, {.samples = 10000});
    expect_near(found, 500, 0.1);
    EXPECT_NEAR(found.standard_error, std::sqrt(1000.0 / 12) / 100, 0.003);
}

TEST(Integrate, ALargeOffsetCancelsNothing) {
    const Estimate found = run([](Point x) { return 1e9 + std::sin(x[0]); }, {{0}, {1}},
                               {.samples = 100000000, .threads = 0});
    const double mean = 1 - std::cos(1);
    const double error = std::sqrt(0.5 - std::sin(2) / 4 - mean * mean) / 1e4;
    EXPECT_NEAR(found.value - 1e9, mean, 4 * error);
    EXPECT_NEAR(found.standard_error, error, error / 1000);
}

TEST(Integrate, TinyAndHugeIntegrandsKeepTheirErrors) {
    for (const Method method : methods) {
        const Estimate usual = run(product, unit_square, {.samples = 20000, .method = method});
        for (const double scale : {0x1p-800, 0x1p800}) {
            const Estimate found = run([=](Point x) { return scale * product(x); }, unit_square,
                                       {.samples = 20000, .method = method});
            EXPECT_EQ(found.value, scale * usual.value);
            EXPECT_EQ(found.standard_error, scale * usual.standard_error);
        }
    }
}

TEST(Integrate, TheErrorIncludesTheVolume) {
    const Estimate disc =
        run([](Point x) { return x[0] * x[0] + x[1] * x[1] < 1; }, {{-1, -1}, {1, 1}});
    expect_near(disc, pi, 1);
    EXPECT_NEAR(disc.standard_error, 1.642 / 1000, 1e-5);
}

TEST(Integrate, ZeroIntegrandsAndEmptyBoxesGiveZero) {
    for (const Method method : methods) {
        for (const Estimate& found : {run([](Point) { return 0.0; }, unit_square,
                                          {.method = method, .allow_doubtful = true}),
                                      run(product, {{0, 5}, {1, 5}}, {.method = method})}) {
            EXPECT_EQ(found.value, 0);
            EXPECT_EQ(found.standard_error, 0);
        }
    }
}

TEST(Integrate, StopsAtEitherToleranceAndSaysWhetherItWasMet) {
    for (const Method method : methods) {
        const Estimate absolute =
            run(product, unit_square, {.absolute_tolerance = 1e-4, .method = method});
        EXPECT_TRUE(absolute.tolerance_met);
        expect_near(absolute, 0.25, 1e-4);
        EXPECT_GT(absolute.standard_error, method == Method::vegas ? 0.2e-4 : 0.5e-4);
        const Estimate relative =
            run(product, unit_square, {.relative_tolerance = 4e-4, .method = method});
        EXPECT_NEAR(static_cast<double>(relative.samples) / static_cast<double>(absolute.samples),
                    1, 0.1);
        const Estimate cut_short = run(
            product, unit_square, {.samples = 10000, .absolute_tolerance = 1e-5, .method = method});
        EXPECT_FALSE(cut_short.tolerance_met);
        EXPECT_EQ(cut_short.samples, 10000);
    }
    EXPECT_FALSE(run(product, unit_square).tolerance_met);
}

TEST(Integrate, ARareEventIsNotTakenForZero) {
    expect_near(run([](Point x) { return x[0] < 1e-5; }, {{0}, {1}}, {.relative_tolerance = 0.1}),
                1e-5, 2e-6);
}

TEST(Integrate, ACancelledRunResumesToTheBitsOfAnUnbrokenOne) {
    for (const Method method : methods) {
        for (const double tolerance : {0.0, method == Method::vegas ? 1e-5 : 2e-4}) {
            IntegrationOptions options{
                .samples = 2000002, .absolute_tolerance = tolerance, .method = method};
            auto unbroken = seeded(1);
            const Estimate expected = integrate(unbroken, product, unit_square, options);
            int calls = 0;
            options.progress = [&](const Estimate& /*so_far*/) { return ++calls != 3; };
            const Estimate part = run(product, unit_square, options);
            ASSERT_TRUE(part.cancelled && part.samples < expected.samples);
            options.resume = part.save();
            auto other = seeded(99);
            expect_same(integrate(other, product, unit_square, options), expected);
            EXPECT_TRUE(other == unbroken);
        }
    }
}

TEST(Integrate, AFinishedRunCanBeExtended) {
    for (const Method method : methods) {
        const std::string saved =
            run(product, unit_square, {.samples = 12346, .method = method}).save();
        expect_same(
            run(product, unit_square, {.samples = 50000, .method = method, .resume = saved}),
            run(product, unit_square, {.samples = 50000, .method = method}));
    }
}

std::string checkpoint_of_version_1(const std::string& name) {
    std::ifstream file(LANERNG_TESTS_DIR "/compatibility/release_1/checkpoint_v1_" + name + ".txt");
    std::string saved(std::istreambuf_iterator<char>(file), {});
    EXPECT_TRUE(saved.starts_with("lanerng-integration 1 "));
    return saved;
}

double square(Point x) { return x[0] * x[0]; }

TEST(Integrate, PlainAndAntitheticCheckpointsOfVersion1GoOnToTheSameBits) {
    for (const Method method : {Method::plain, Method::antithetic}) {
        const std::string saved =
            checkpoint_of_version_1(method == Method::plain ? "plain" : "antithetic");
        expect_same(run(square, {{0}, {2}}, {.samples = 50000, .method = method, .resume = saved}),
                    run(square, {{0}, {2}}, {.samples = 50000, .method = method}));
    }
}

TEST(Integrate, AVegasCheckpointOfVersion1GoesOnWithTheNewMethod) {
    IntegrationOptions options{.samples = 20000,
                               .method = Method::vegas,
                               .resume = checkpoint_of_version_1("vegas_long"),
                               .allow_doubtful = true};
    EXPECT_REFUSED(run(square, {{0}, {2}}, options), "the checkpoint's 102400");
    options.samples = 102400;
    const Estimate stored = run(square, {{0}, {2}}, options);
    expect_near(stored, 8.0 / 3, 1e-3);
    EXPECT_THAT(stored.warning, testing::HasSubstr("version 1 checkpoint"));
    options.samples = 200000;
    for (const std::string& saved :
         {options.resume, stored.save(), checkpoint_of_version_1("vegas")}) {
        options.resume = saved;
        const Estimate found = run(square, {{0}, {2}}, options);
        expect_near(found, 8.0 / 3, 1e-3);
        EXPECT_EQ(found.samples, 200000);
        EXPECT_EQ(found.warning, "");
    }
}

TEST(Integrate, ACheckpointOfAnotherProblemIsRefused) {
    const std::string saved = run(product, unit_square, {.samples = 5000}).save();
    EXPECT_REFUSED(run(product, {{0, 0}, {1, 2}}, {.resume = saved}), "another box");
    EXPECT_REFUSED(run(product, unit_square, {.method = Method::vegas, .resume = saved}),
                   "its method is plain");
    EXPECT_REFUSED(run(product, unit_square, {.samples = 100, .resume = saved}),
                   "the checkpoint's 4096");
    EXPECT_REFUSED(run(product, unit_square, {.resume = saved.substr(0, 200)}), "cut short");
    Generator<Lehmer> lehmer{Lehmer{}};
    EXPECT_REFUSED(integrate(lehmer, product, unit_square, {.resume = saved}),
                   "its engine is mrg32k3a");
}

TEST(Integrate, RefusesBadBoxesAndOptions) {
    EXPECT_REFUSED(run(product, {}), "dimensions must be from 1 to 1000, got 0");
    EXPECT_REFUSED(run(product, {std::vector(1001, 0.0), std::vector(1001, 1.0)}), "got 1001");
    EXPECT_REFUSED(run(product, {{0, 0}, {1}}), "2 lower limits and 1 upper");
    EXPECT_REFUSED(run(product, {{0, 3}, {1, 2}}),
                   "limits 1 of the box must be numbers with lower <= upper, got 3 and 2");
    EXPECT_REFUSED(run(product, {{0, NAN}, {1, 2}}), "got nan");
    EXPECT_REFUSED(run(product, {{0, inf}, {1, inf}}), "got inf and inf");
    EXPECT_REFUSED(run(product, {{0, -1e308}, {1, 1e308}}), "finite width");
    EXPECT_REFUSED(run(product, {std::vector(1000, 0.0), std::vector(1000, 0.1)}), "volume");
    EXPECT_REFUSED(run(product, unit_square, {.samples = 1}), "samples must be at least 2");
    EXPECT_REFUSED(run(product, unit_square, {.samples = 3, .method = Method::antithetic}),
                   "at least 4");
    EXPECT_REFUSED(run(product, unit_square, {.samples = 1000, .method = Method::vegas}),
                   "at least 8192");
    EXPECT_REFUSED(run(product, unit_square, {.relative_tolerance = -1}), "tolerance");
}

TEST(Integrate, AFailureNamesTheFirstBadPointAndLeavesTheGenerator) {
    const std::vector<double> u = values(seeded(1), Uniform{}, 200000);
    std::size_t first = 0;
    while (u.at(2 * first + 1) >= 1e-4) {
        ++first;
    }
    auto rng = seeded(1);
    const auto root = [](Point x) { return std::sqrt(x[1] - 1e-4); };
    try {
        integrate(rng, root, unit_square, {.threads = 3});
        FAIL();
    } catch (const IntegrandError& error) {
        EXPECT_THAT(error.what(),
                    testing::HasSubstr("is NaN at point " + std::to_string(first) + ", (0."));
        EXPECT_THAT(error.point(), testing::ElementsAre(u[2 * first], u[2 * first + 1]));
    }
    for (const Method method : methods) {
        try {
            integrate(rng, [](Point x) { return x[0] > 4.9999 ? inf : 1; }, {{0}, {5}},
                      {.method = method});
            FAIL();
        } catch (const IntegrandError& error) {
            EXPECT_GT(error.point()[0], 4.9999);
        }
    }
    const auto thrower = [](Point x) { return x[0] < 1e-5 ? throw std::range_error("mine") : 1.0; };
    EXPECT_TRUE(test::fails<std::range_error>(
        [&] { integrate(rng, thrower, unit_square, {.threads = 3}); }, "mine"));
    EXPECT_TRUE(test::fails<IntegrandError>(
        [&] {
            integrate(
                rng, [](Batch, std::span<double>) {}, unit_square);
        },
        "NaN"));
    EXPECT_TRUE(rng == seeded(1));
}

TEST(Integrate, RunsOutOfDrawsOnlyIfItNeedsThem) {
    auto rng = seeded(1).segment(0, 100000);
    EXPECT_EXHAUSTED(integrate(rng, product, unit_square, {.samples = 50001}), "only 100000 left");
    EXPECT_EXHAUSTED(integrate(rng, product, unit_square, {.absolute_tolerance = 1e-5}),
                     "out of draws");
    EXPECT_TRUE(integrate(rng, product, unit_square, {.absolute_tolerance = 1e-3}).tolerance_met);
}

TEST(Expectation, TakesAnyOneDrawDistributionsInOrder) {
    const std::vector<Variate> variates = {Normal{1, 2}, Exponential{3}, Geometric{0.2},
                                           Equilikely{-4, 0}};
    auto rng = seeded(2);
    auto by_hand = rng;
    int calls = 0;
    expectation(rng,
                [&](Point x) {
                    if (++calls > 3000) { // The rest only test the estimate.
                        return 1;
                    }
                    EXPECT_EQ(x[0], by_hand.draw(Normal{1, 2, NormalMethod::inversion}));
                    EXPECT_EQ(x[1], by_hand.draw(Exponential{3}));
                    EXPECT_EQ(x[2], by_hand.draw(Geometric{0.2}));
                    EXPECT_EQ(x[3], by_hand.draw(Equilikely{-4, 0}));
                    return 1;
                },
                variates, {.samples = 3000});
    EXPECT_LE(calls, 3030);
    for (const Method method : methods) {
        const auto f = [](Point x) { return x[0] * x[0] + x[1] * x[2] + x[3]; };
        expect_near(expectation(rng, f, variates, {.method = method}), 5 + 3 * 4 - 2, 0.03);
    }
}

TEST(Expectation, RefusesWhatItCannotMakeByInversion) {
    auto rng = seeded(3);
    EXPECT_REFUSED(expectation(rng, product, {Uniform{}, Gamma{1e9}}), "for inversion");
    EXPECT_REFUSED(expectation(rng, product, {Normal{.method = NormalMethod::box_muller}}),
                   "exactly one draw");
    EXPECT_REFUSED(expectation(rng, product, {Exponential{-1}}), "mean must be");
}

} // namespace
