#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <lanerng/analysis/spectral.hpp>
#include <lanerng/analysis/streams.hpp>

#include <cmath>

namespace {

using namespace lanerng::analysis;
using lanerng::classic::two_to_the_64;
using lanerng::detail::u64;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

TEST(Factor, SplitsHardNumbers) {
    EXPECT_THAT(factor(two_to_the_64), ElementsAre(Pair(2, 64)));
    EXPECT_THAT(factor(Wide{4294967291} * 4294967279),
                ElementsAre(Pair(4294967279, 1), Pair(4294967291, 1)));
    EXPECT_THAT(factor(Wide{4294967291} * 4294967291), ElementsAre(Pair(4294967291, 2)));
    EXPECT_THAT(factor(3825123056546413051),
                ElementsAre(Pair(149491, 1), Pair(747451, 1), Pair(34233211, 1)));
}

TEST(Period, EqualsSteppingForRandomSmallGenerators) {
    test::Chance chance(12);
    for (int round = 0; round < 3000; ++round) {
        const u64 m = round % 4 == 0 ? u64{2} << chance.below(9) : 2 + chance.below(600);
        const Lcg start(1 + chance.below(m - 1), chance.below(2) * chance.below(m), m,
                        1 + chance.below(m - 1));
        std::vector<u64> seen_at(m, UINT64_MAX);
        u64 steps = 0;
        Lcg engine = start;
        for (; seen_at[engine.state()] == UINT64_MAX; engine.step()) {
            seen_at[engine.state()] = steps++;
        }
        const Period found = period(start);
        ASSERT_TRUE(found.tail == seen_at[engine.state()] && found.length == steps - found.tail &&
                    found.length <= found.longest);
        ASSERT_EQ(found.is_full, found.reason.find("hold") != std::string::npos ||
                                     found.reason.find("is a primitive") != std::string::npos);
    }
}

TEST(Period, OfFamousGenerators) {
    EXPECT_EQ(to_string(period(Lcg::lehmer_1951()).length), "5882352");
    EXPECT_EQ(to_string(period(Lcg::randu()).length), "536870912");
    EXPECT_EQ(to_string(period(Lcg::randu()).longest), "536870912");
    EXPECT_THAT(period(Lcg::randu(2)).reason, HasSubstr("odd state"));
    EXPECT_EQ(to_string(period(Lcg(6364136223846793005, 1, two_to_the_64)).length),
              "18446744073709551616");
    EXPECT_THAT(period(Lcg(7, 1, 16)).reason, HasSubstr("4 divides m but not a - 1"));
    const std::vector<Wide> low = low_bit_periods(Lcg::randu());
    EXPECT_THAT(std::vector<u64>(low.begin(), low.begin() + 6), ElementsAre(1, 2, 2, 4, 8, 16));
}

TEST(Multipliers, AreCountedAndListed) {
    const Multipliers mersenne = full_period_multipliers(2147483647, 4);
    EXPECT_EQ(mersenne.count, 534600000);
    EXPECT_EQ(mersenne.compatible, 23093);
    EXPECT_THAT(mersenne.smallest, ElementsAre(7, 11, 14, 22));
    EXPECT_THAT(full_period_multipliers(13, 99).smallest, ElementsAre(2, 6, 7, 11));
    EXPECT_THAT(full_period_multipliers(13, 99, true).smallest, ElementsAre(2, 6));
    EXPECT_REFUSED(full_period_multipliers(15, 1), "not prime");
}

TEST(Spectral, MatchesPariGp) {
    const std::tuple<u64, Wide, std::vector<u64>> rows[] = {
        {7, 11, {10, 3, 3, 3, 2, 2, 2}},
        {6, 11, {5, 5, 3, 3, 2, 2, 2}},
        {23, 100000001, {530, 530, 530, 530, 447, 174, 91}},
        {16807, 2147483647, {282475250, 408197, 21682, 4439, 895, 274, 160}},
        {48271, 2147483647, {1990735345, 1433881, 47418, 4404, 1402, 289, 82}},
        {630360016, 2147483647, {1672033169, 390859, 40209, 5271, 698, 384, 224}},
        {65539, 2147483648, {2147221514, 118, 116, 116, 116, 116, 116}},
        {25214903917,
         281474976710656,
         {84862060372330, 3489362614, 4788790, 312120, 47650, 15680, 2948}},
        {6364136223846793005,
         two_to_the_64,
         {8810664174654508192, 6398304806574, 4112636266, 45662836, 1846368, 302470, 53256}}};
    for (const auto& [a, m, expected] : rows) {
        for (unsigned dimension = 2; dimension <= 8; ++dimension) {
            EXPECT_EQ(to_string(spectral_test(Lcg(a, 0, m), dimension).nu_squared),
                      std::to_string(expected[dimension - 2]));
        }
    }
}

TEST(Spectral, EqualsExhaustiveSearchInThreeDimensions) {
    test::Chance chance(13);
    for (int round = 0; round < 300; ++round) {
        const auto m = static_cast<long>(2 + chance.below(3000));
        const auto a = static_cast<long>(1 + chance.below(m - 1));
        long best = m * m;
        for (long i = 0; i < 41 * 41 * 41; ++i) {
            const long h[] = {i % 41 - 20, i / 41 % 41 - 20, i / 41 / 41 - 20};
            const long length = h[0] * h[0] + h[1] * h[1] + h[2] * h[2];
            best = length != 0 && length < best && (h[0] + h[1] * a + h[2] * a * a) % m == 0
                       ? length
                       : best;
        }
        ASSERT_EQ(static_cast<long>(spectral_test(Lcg(a, 0, m), 3).nu_squared), best);
    }
}

TEST(Spectral, GivesTheTextbooksFigures) {
    EXPECT_NEAR(11 * spectral_test(Lcg(7, 0, 11), 2).spacing, 3.479, 5e-4);
    EXPECT_NEAR(11 * spectral_test(Lcg(6, 0, 11), 2).spacing, 4.919, 5e-4);
    EXPECT_EQ(spectral_test(Lcg::randu(), 3).planes, 15);
    EXPECT_EQ(spectral_test(Lcg::randu(), 3).marsaglia_bound, 2344); // The cube root of 6 * 2^31.
    EXPECT_NEAR(spectral_test(Lcg::imsl(), 2).merit, 0.3375, 1e-4);
}

TEST(Spectral, ViewedPointsAreTheGeneratorsOwn) {
    for (const Lcg& engine : {Lcg::imsl(), Lcg::spreadsheet(), Lcg::randu()}) {
        const LatticeView view = lattice_view(engine, 3);
        EXPECT_GT(view.points.size(), 500);
        for (const auto& point : view.points) {
            const auto state = [&](int i) {
                return static_cast<u64>(
                    std::llround(point[i] * static_cast<double>(engine.modulus())));
            };
            ASSERT_EQ(engine.map()(state(0)), state(1));
            ASSERT_EQ(engine.map()(state(1)), state(2));
        }
    }
}

TEST(Streams, HaveTheWorkedJumpMultiplierAndSeeds) {
    const Streams streams = analyse_streams(Lcg(3, 0, 31), 6, 4);
    EXPECT_EQ(streams.jump.a, 16);
    EXPECT_THAT(streams.seeds, ElementsAre(1, 16, 8, 4));
    EXPECT_FALSE(streams.overlap);
    EXPECT_TRUE(analyse_streams(Lcg(3, 0, 31), 6, 6).overlap);
}

TEST(Streams, HalfAPeriodApartAreMirrorImages) {
    const Streams streams = analyse_streams(Lcg(48271, 0, 2147483647), 2147483646 / 6, 6);
    EXPECT_EQ(streams.gap, 3);
    EXPECT_TRUE(streams.mirrored);
    EXPECT_NEAR(streams.correlation, -1, 1e-12);
    EXPECT_FALSE(analyse_streams(Lcg(48271, 0, 2147483647), 8367782, 256).mirrored);
}

TEST(Streams, TheCorrelationIsThatOfAWholePeriod) {
    for (const Lcg& start : {Lcg(3, 0, 401), Lcg(21, 7, 1000), Lcg(37, 0, 1024)}) {
        const auto length = static_cast<u64>(period(start).length);
        for (u64 spacing = 1; spacing < 200; ++spacing) {
            Lcg first = start;
            Lcg second = start;
            second.discard(spacing);
            double sums[3] = {};
            for (u64 i = 0; i < length; ++i) {
                const auto x = static_cast<double>(first.step());
                sums[0] += x;
                sums[1] += x * x;
                sums[2] += x * static_cast<double>(second.step());
            }
            const double centre = sums[0] * sums[0] / static_cast<double>(length);
            ASSERT_NEAR(analyse_streams(start, spacing, 2).correlation,
                        (sums[2] - centre) / (sums[1] - centre), 1e-9);
        }
    }
}

} // namespace
