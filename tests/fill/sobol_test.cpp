// Sobol points. tests/cli/test_sobol.py compares the unscrambled ones with SciPy's.
#include "support/golden.hpp"
#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <cmath>
#include <map>
#include <set>

namespace {

using namespace lanerng;

template <class T = double, class D = Uniform>
std::vector<T> take(Sobol& sobol, std::size_t points, const D& d = {}, FillOptions options = {}) {
    std::vector<T> out(points * sobol.dimensions());
    sobol.fill(out, d, options);
    return out;
}

template <class T = double, class D = Uniform>
std::vector<T> first(Sobol sobol, std::size_t points, const D& d = {}, FillOptions options = {}) {
    return take<T>(sobol, points, d, options);
}

TEST(Sobol, StartsAsJoeAndKuoPrintIt) {
    EXPECT_THAT(first(Sobol::unscrambled(3), 6),
                testing::ElementsAre(0, 0, 0, 0.5, 0.5, 0.5, 0.75, 0.25, 0.25, 0.25, 0.75, 0.75,
                                     0.375, 0.375, 0.625, 0.875, 0.875, 0.125));
}

TEST(Sobol, ScramblingKeepsOnePointInEveryCell) {
    constexpr std::size_t dimensions = 1003;
    const auto u = first(Sobol(dimensions, 5), 256);
    EXPECT_THAT(u, testing::Each(testing::AllOf(testing::Gt(0), testing::Lt(1))));
    const auto cells = [&](std::size_t a, double across, std::size_t b) {
        std::set<std::pair<int, int>> seen;
        for (std::size_t i = 0; i < u.size(); i += dimensions) {
            seen.emplace(u[i + a] * across, u[i + b] * 256 / across);
        }
        return seen.size();
    };
    for (std::size_t j = 0; j < dimensions; ++j) {
        ASSERT_EQ(cells(j, 256, j), 256) << j;
    }
    for (const double across : {2, 16, 64}) {
        EXPECT_EQ(cells(0, across, 1), 256);
    }
}

TEST(Sobol, EachPointIsUniformOverTheSeedsAndTheErrorFallsFasterThanAShiftAloneAllows) {
    double sum = 0;
    std::vector<double> errors;
    for (std::uint64_t seed = 0; seed < 1000; ++seed) {
        const auto u = first(Sobol(1, seed), 1024);
        sum += u[3];
        errors.push_back(std::abs(test::mean_of(u) - 0.5));
    }
    EXPECT_NEAR(sum / 1000, 0.5, 4 / std::sqrt(12000));
    std::ranges::sort(errors);
    EXPECT_LT(errors[500], 1e-9); // A digital shift would leave about 2.4e-4.
}

TEST(Sobol, AnyCutInstructionSetOrSkipGivesTheSameBits) {
    test::Chance chance(1);
    for (const std::size_t dimensions : {1, 2, 3, 7, 16, 31, 32, 33, 100, 2500}) {
        Sobol start(dimensions, 9);
        start.discard(chance.below(2) == 0 ? 0 : (std::uint64_t{1} << 40) - 5);
        const std::size_t points = 20000 / dimensions;
        const auto whole = first<float>(start, points, Normal{}, {.isa = Isa::scalar});
        for (const Isa isa : supported_isas()) {
            Sobol sobol = start;
            for (std::size_t done = 0; done < points;) {
                const std::size_t some = std::min(chance.length(10), points - done);
                Sobol skipped = start;
                skipped.discard(done);
                ASSERT_TRUE(Sobol::load(sobol.save()) == skipped);
                const auto part = take<float>(sobol, some, Normal{}, {.isa = isa});
                ASSERT_TRUE(std::equal(part.begin(), part.end(), &whole[done * dimensions]));
                done += some;
            }
        }
    }
    EXPECT_EQ(first(Sobol(7, 1), 1 << 18, Uniform{}, {.threads = 3}), first(Sobol(7, 1), 1 << 18));
    EXPECT_EQ(first(Sobol(40, 1), 1)[4], first(Sobol(5, 1), 1)[4]);
}

TEST(Sobol, KeepsItsBits) {
    const auto u = first(Sobol(1001, 42), 100);
    EXPECT_EQ(test::hash_bytes(u.data(), 8 * u.size()), 10783485246831557626U);
}

TEST(Sobol, AValueIsTheQuantileOfItsUniform) {
    const Sobol sobol(2, 3);
    const auto u = first(sobol, 500);
    const auto z = first(sobol, 500, Normal{});
    const auto heads = first<int>(sobol, 500, Binomial{1, 0.8});
    const auto squares = first(sobol, 500, inverse_transform([](double x) { return x * x; }));
    for (std::size_t i = 0; i < u.size(); ++i) {
        ASSERT_NEAR(std::erfc(-z[i] / std::sqrt(2)) / 2, u[i], 1e-15);
        ASSERT_EQ(heads[i], u[i] > 0.2 ? 1 : 0);
        ASSERT_EQ(squares[i], u[i] * u[i]);
    }
    EXPECT_NEAR(first(Sobol::unscrambled(1), 1, Normal{})[0], -8.2095, 1e-4);
    EXPECT_EQ(first(Sobol::unscrambled(1), 1, Uniform{2, 3})[0], 2);
}

TEST(Sobol, EveryDistributionThatItTakesRisesWithTheUniform) {
    const auto u = first(Sobol(1, 4), 256);
    for (const test::Variant& variant : test::variants()) {
        const detail::Shape shape = shape_of(variant.request, detail::plain_uniforms());
        if (variant.name.starts_with("philox") && variant.value_size() == 8 && shape.takes == 1 &&
            !shape.rejects && shape.is_rising) {
            detail::SobolState state = detail::start_sobol(1, 4);
            std::vector<double> x(u.size());
            fill(state, variant.request, x.data(), x.size(), {});
            std::map<double, double> sorted;
            for (std::size_t i = 0; i < u.size(); ++i) {
                sorted[u[i]] = is_real(variant.request.type)
                                   ? x[i]
                                   : static_cast<double>(detail::bit_cast<std::int64_t>(x[i]));
            }
            EXPECT_TRUE(std::ranges::is_sorted(sorted, {}, [](const auto& pair) {
                return pair.second;
            })) << variant.name;
        }
    }
}

TEST(Sobol, EndsAtItsLastPoint) {
    Sobol sobol = Sobol::unscrambled(1);
    sobol.discard(sobol.remaining() - 1);
    EXPECT_EXHAUSTED(take(sobol, 2), "only 1 are left");
    EXPECT_EQ(take(sobol, 1)[0], 0x1p-52);
    EXPECT_EXHAUSTED(sobol.discard(1), "only 0 are left");
}

TEST(Sobol, LoadsFormatVersion1) {
    Sobol bare = Sobol::load("lanerng-sobol 1 dimensions=3 next=4 crc=7fec4b58");
    EXPECT_THAT(take(bare, 1, Uniform{}), testing::ElementsAre(0.375, 0.375, 0.625));
    Sobol moved(3, 42);
    moved.discard(1000);
    EXPECT_TRUE(Sobol::load("lanerng-sobol 1 dimensions=3 seed=42 next=1000 crc=0df4bf1a") ==
                moved);
}

TEST(Sobol, EachCoordinateMayHaveItsOwnDistribution) {
    constexpr std::size_t points = 70001;
    const Density gamma = by_inversion(Gamma{2});
    const std::vector<double> u = first(Sobol(5, 1), points);
    std::vector<double> expected(u.size());
    Sobol(5, 1).fill(expected, {Gamma{2}, MultivariateNormal({0, 0}, {4, 2, 2, 10}), Integers{1, 6},
                                Discrete{1, 2, 1}});
    Sobol sobol(5, 1);
    const std::vector<double> z = take(sobol, points, Normal{});
    for (std::size_t i = 0; i < u.size(); i += 5) {
        ASSERT_EQ(expected[i], gamma.quantile(u[i]));
        ASSERT_NEAR(expected[i + 2], z[i + 1] + 3 * z[i + 2], 1e-13);
        ASSERT_EQ(expected[i + 3], 1 + std::floor(6 * u[i + 3]));
        ASSERT_EQ(expected[i + 4], std::floor(2 * u[i + 4] + 0.5));
    }
    for (const Isa isa : supported_isas()) {
        std::vector<double> found(u.size());
        Sobol(5, 1).fill(
            found,
            {gamma, MultivariateNormal({0, 0}, {4, 2, 2, 10}), Integers{1, 6}, Discrete{1, 2, 1}},
            {3, isa});
        EXPECT_TRUE(found == expected);
    }
}

TEST(Sobol, RefusesBadInputAndStaysAsItWas) {
    EXPECT_REFUSED(Sobol(0, 1), "from 1 to 21201, got 0");
    EXPECT_REFUSED(Sobol::unscrambled(21202), "from 1 to 21201, got 21202");
    Sobol sobol(3, 1);
    EXPECT_REFUSED(sobol.fill(test::scratch<double>(4), Uniform{}),
                   "whole points of 3 values, got 4");
    EXPECT_REFUSED(take(sobol, 4, Dirichlet{1, 2, 3}), "sobol: dirichlet");
    EXPECT_REFUSED(take(sobol, 4, Normal{0, 1, NormalMethod::box_muller}), "sobol: normal");
    EXPECT_REFUSED(take(sobol, 4, MultivariateNormal({0}, {1})), "must be the points' 3, got 1");
    EXPECT_REFUSED(sobol.fill(test::scratch<double>(3), {Normal{}, Gamma{2}}),
                   "the points' 3, got 2");
    EXPECT_REFUSED(take(sobol, 4, Normal{0, -1}), "stddev");
    EXPECT_TRUE(sobol == Sobol(3, 1));
    EXPECT_REFUSED(Sobol::load(Generator<Mrg32k3a>(Mrg32k3a{}).save()), "lanerng-sobol");
}

TEST(BrownianBridge, GivesTheCovarianceOfBrownianMotion) {
    for (const std::size_t n : {1, 2, 7, 8, 13}) {
        std::vector<double> times(n);
        std::vector<double> identity(n * n);
        for (std::size_t i = 0; i < n; ++i) {
            times[i] = 0.1 + static_cast<double>(i * i);
            identity[i * n + i] = 1;
        }
        std::vector<double> paths(n * n, NAN);
        BrownianBridge(times).transform(identity, paths);
        EXPECT_DOUBLE_EQ(paths[n - 1], std::sqrt(times.back()));
        for (std::size_t pair = 0; pair < n * n; ++pair) {
            double sum = 0;
            for (std::size_t k = 0; k < n; ++k) {
                sum += paths[k * n + pair / n] * paths[k * n + pair % n];
            }
            ASSERT_NEAR(sum, times[std::min(pair / n, pair % n)], 1e-12);
        }
    }
    EXPECT_REFUSED(BrownianBridge({1, 1}), "time 1 must be");
    EXPECT_REFUSED(BrownianBridge({0, 1}), "time 0 must be");
    std::vector<double> x(4);
    EXPECT_REFUSED(BrownianBridge({1, 2}).transform(x, x), "overlap");
    EXPECT_REFUSED(BrownianBridge({1, 2, 3}).transform(x, test::scratch<double>(4)), "whole paths");
}

} // namespace
