#include "support/helpers.hpp"

#include "cpu/kernels/table.hpp"

#include <cmath>
#include <numbers>
#include <random>

namespace {

using namespace lanerng;
using detail::u64;

const auto& widths = detail::ziggurat::host_table.widths;

double density(double x) { return std::exp(-x * x / 2); }
double beyond(double x) { return std::erfc(x / std::numbers::sqrt2) / 2; }
double uniform(u64 w) { return (static_cast<double>(w >> 12) + 0.5) * 0x1p-52; }

TEST(Ziggurat, ItsLayersHaveEqualAreas) {
    const double area =
        widths[1] * density(widths[1]) + beyond(widths[1]) * std::sqrt(2 * std::numbers::pi);
    EXPECT_NEAR(widths[0] * density(widths[1]), area, 1e-14 * area);
    for (std::size_t i = 1; i < 1024; ++i) {
        ASSERT_NEAR(widths[i] * (density(widths[i + 1]) - density(widths[i])), area, 1e-11 * area)
            << i;
    }
    EXPECT_EQ(widths[1024], 0);
}

enum Branch { hit, wedge, wedge_rejected, tail, tail_rejected, branches };

/// The method as the manual states it, in libm's arithmetic.
double by_definition(u64 w, std::array<int, branches>& seen) {
    for (detail::SplitMix64 more{w};; w = more.next(), ++seen[wedge_rejected]) {
        const u64 i = w & 1023;
        const double z = (2 * uniform(w) - 1) * widths[i];
        if (std::abs(z) < widths[i + 1]) {
            ++seen[hit];
            return z;
        }
        for (; i == 0; ++seen[tail_rejected]) {
            const double x = -std::log(uniform(more.next())) / widths[1];
            if (x * x < -2 * std::log(uniform(more.next()))) {
                ++seen[tail];
                return std::copysign(widths[1] + x, z);
            }
        }
        if (std::lerp(density(widths[i]), density(widths[i + 1]), uniform(more.next())) <
            density(z)) {
            ++seen[wedge];
            return z;
        }
    }
}

TEST(Ziggurat, ScriptedWordsTakeEveryBranchAsDefined) {
    std::mt19937_64 bits(1);
    std::vector<double> words;
    std::vector<double> expected;
    std::array<int, branches> seen{};
    for (int i = 0; i < 8192; ++i) {
        // Half lie at the ends of their layers, and a quarter of all are in the base.
        u64 w = i % 2 == 0 ? bits() : bits() >> (10 + i % 50);
        w = (i % 4 == 3 ? ~w : w) & ~u64{i % 8 < 2 || i % 8 == 3 ? 1023U : 0U};
        words.push_back(detail::bit_cast<double>(w));
        expected.push_back(by_definition(w, seen));
    }
    EXPECT_THAT(seen, testing::Each(testing::Gt(20)));
    const Normal normal;
    for (const Isa isa : supported_isas()) {
        const auto plan = detail::kernels_for(isa).plan(
            detail::Request::of(normal, detail::OutputType::float64), detail::kind_of<Philox4x32>);
        std::vector<double> found = words;
        plan.transform(plan.sampler, found.data(), found.size(), found.data());
        EXPECT_THAT(found, testing::Pointwise(testing::DoubleNear(4e-15), expected))
            << isa_name(isa);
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
