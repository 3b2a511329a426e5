#include "support/helpers.hpp"

#include "cpu/kernels/table.hpp"

#include <cmath>
#include <numbers>
#include <random>

namespace {

using namespace lanerng;
using detail::u64;

double beyond(double x) { return std::erfc(x / std::numbers::sqrt2) / 2; }
double uniform(u64 w) { return (static_cast<double>(w >> 12) + 0.5) * 0x1p-52; }

enum Branch { hit, wedge, wedge_rejected, tail, tail_rejected, branches };
using Seen = std::array<int, branches>;

/// The parameter is whether the curve is the normal's, or else the exponential's.
class Curve : public testing::TestWithParam<bool> {
protected:
    const bool is_normal = GetParam();
    const double* const widths = is_normal ? detail::ziggurat::host_tables.normal.widths
                                           : detail::ziggurat::host_tables.exponential.widths;

    [[nodiscard]] double density(double x) const { return std::exp(is_normal ? -x * x / 2 : -x); }

    double in_tail(detail::SplitMix64& more, Seen& seen) const {
        for (++seen[tail];; ++seen[tail_rejected]) {
            const double x = -std::log(uniform(more.next())) / (is_normal ? widths[1] : 1);
            if (!is_normal || x * x < -2 * std::log(uniform(more.next()))) {
                return widths[1] + x;
            }
        }
    }

    /// The method as the manual states it, in libm's arithmetic.
    double by_definition(u64 w, Seen& seen) const {
        for (detail::SplitMix64 more{w};; w = more.next(), ++seen[wedge_rejected]) {
            const u64 i = w & 1023;
            const double z = (is_normal ? 2 * uniform(w) - 1 : uniform(w)) * widths[i];
            if (std::abs(z) < widths[i + 1]) {
                ++seen[hit];
                return z;
            }
            if (i == 0) {
                return std::copysign(in_tail(more, seen), z);
            }
            if (std::lerp(density(widths[i]), density(widths[i + 1]), uniform(more.next())) <
                density(z)) {
                ++seen[wedge];
                return z;
            }
        }
    }
};

INSTANTIATE_TEST_SUITE_P(Ziggurat, Curve, testing::Bool());

TEST_P(Curve, ItsLayersHaveEqualAreas) {
    const double tail_area =
        is_normal ? beyond(widths[1]) * std::sqrt(2 * std::numbers::pi) : density(widths[1]);
    const double area = widths[1] * density(widths[1]) + tail_area;
    EXPECT_NEAR(widths[0] * density(widths[1]), area, 1e-14 * area);
    for (std::size_t i = 1; i < 1024; ++i) {
        ASSERT_NEAR(widths[i] * (density(widths[i + 1]) - density(widths[i])), area, 1e-11 * area)
            << i;
    }
    EXPECT_EQ(widths[1024], 0);
}

TEST_P(Curve, ScriptedWordsTakeEveryBranchAsDefined) {
    std::mt19937_64 bits(1);
    std::vector<double> words;
    std::vector<double> expected;
    Seen seen{};
    seen[tail_rejected] = is_normal ? 0 : 100; // The exponential's tail has no such branch.
    for (int i = 0; i < 8192; ++i) {
        // Half lie at the ends of their layers, and a quarter of all are in the base.
        u64 w = i % 2 == 0 ? bits() : bits() >> (10 + i % 50);
        w = (i % 4 == 3 ? ~w : w) & ~u64{i % 8 < 2 || i % 8 == 3 ? 1023U : 0U};
        words.push_back(detail::bit_cast<double>(w));
        expected.push_back(by_definition(w, seen));
    }
    EXPECT_THAT(seen, testing::Each(testing::Gt(20)));
    const Normal normal;
    const Exponential exponential;
    constexpr auto type = detail::OutputType::float64;
    for (const Isa isa : supported_isas()) {
        const auto plan = detail::kernels_for(isa).plan(
            is_normal ? detail::Request::of(normal, type) : detail::Request::of(exponential, type),
            detail::kind_of<Philox4x32>);
        std::vector<double> found = words;
        plan.transform(plan.sampler, found.data(), found.size(), found.data(), nullptr);
        EXPECT_THAT(found, testing::Pointwise(testing::DoubleNear(8e-15), expected))
            << isa_name(isa);
    }
}

TEST(Ziggurat, TheSmallestWordsStillGivePositiveExponentials) {
    const Exponential tiny{1e-28};
    const auto plan = detail::kernels_for(Isa::automatic)
                          .plan(detail::Request::of(tiny, detail::OutputType::float32),
                                detail::kind_of<Philox4x32>);
    std::vector<double> words(1024);
    std::ranges::generate(words,
                          [layer = u64{0}]() mutable { return detail::bit_cast<double>(layer++); });
    std::vector<float> values(words.size());
    plan.transform(plan.sampler, words.data(), words.size(), values.data(), nullptr);
    EXPECT_THAT(values, testing::Each(testing::Gt(0)));
}

TEST(Cauchy, OnWordsIsTheTangentToAFewUnitsInTheLastPlace) {
    const auto rng = test::seeded<Philox4x32>(3);
    const auto u = test::values(rng, Uniform{}, 100000);
    const auto wide = test::values(rng, Cauchy{}, u.size());
    const auto narrow = test::values<float>(rng, Cauchy{}, u.size());
    for (std::size_t i = 0; i < u.size(); ++i) {
        const long double pi = std::numbers::pi_v<long double>;
        const auto exact = static_cast<double>(std::sin(pi * (u[i] - 0.5)) /
                                               std::sin(pi * std::min(u[i], 1 - u[i])));
        ASSERT_NEAR(wide[i], exact, 3 * 0x1p-52 * std::abs(exact));
        ASSERT_NEAR(narrow[i], exact, 3 * 0x1p-23 * std::abs(exact));
    }
}

TEST(Ziggurat, ItsTailsHaveTheirExactShares) {
    constexpr std::size_t count = 20000000;
    const auto z = test::values<float>(test::seeded<Xoshiro256x8>(1), Normal{}, count);
    for (const float edge : {-4.5F, -4.1F, -3.0F, 3.0F, 4.1F, 4.5F}) {
        const double due = count * beyond(std::abs(edge));
        const auto seen = std::ranges::count_if(z, [=](float x) { return x / edge > 1; });
        EXPECT_NEAR(static_cast<double>(seen), due, 4 * std::sqrt(due)) << edge;
    }
}

TEST(Ziggurat, TakesOneDrawAndNeedsItToHave64Bits) {
    auto rng = test::seeded<Philox4x32>(1).segment(0, 5000);
    rng.fill(test::scratch<double>(4999), Normal{});
    EXPECT_EQ(rng.remaining(), 1);
    const Normal ziggurat{.method = NormalMethod::ziggurat};
    EXPECT_REFUSED(test::seeded(1).draw(ziggurat), "xoshiro or philox");
    EXPECT_REFUSED(expectation(rng, [](std::span<const double> x) { return x[0]; }, {ziggurat}),
                   "ziggurat");
}

} // namespace
