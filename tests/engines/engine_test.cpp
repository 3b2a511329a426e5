// The bare engines. Expected values are from RngStreams, R 4.2.2, Park and Miller, Law and Kelton,
// and exact integer arithmetic on the definitions.
#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <cmath>
#include <set>

namespace {

using namespace lanerng;
using State = Mrg32k3a::State;
using test::seeded;
using test::values;
using testing::ElementsAre;

template <class E> std::vector<double> first(const Generator<E>& rng, std::size_t count = 4) {
    return values(rng, Uniform{}, count);
}

std::uint32_t after(std::uint64_t a, std::uint64_t x, std::uint64_t steps) {
    Lehmer engine = Lehmer::from_state(x, a);
    engine.discard(steps);
    return engine.state();
}

TEST(Lehmer, MatchesThePublishedCheckValues) {
    EXPECT_EQ(after(48271, 1, 10000), 399268537);
    EXPECT_EQ(after(16807, 1, 10000), 1043618065);
    EXPECT_EQ(after(48271, 1, 8367782), 22925);
    EXPECT_EQ(after(630360016, 1973272912, 100000), 281629770);
    EXPECT_EQ(after(630360016, 1973272912, 9900000), 547070247);
}

TEST(Lehmer, EqualsStdMinstdRandAndItsUniformsAreTheExactQuotients) {
    std::minstd_rand standard(123456789);
    Lehmer engine;
    for (const double u : first(Generator<Lehmer>(Lehmer{}), 1000000)) {
        const auto x = standard();
        ASSERT_EQ(engine(), x);
        ASSERT_EQ(u, static_cast<double>(x) / 2147483647.0);
    }
}

TEST(Lehmer, GivesTheKnownUniforms) {
    EXPECT_THAT(first(Generator<Lehmer>(Lehmer{})),
                ElementsAre(0.05380315429242475, 0.13206084963495882, 0.70927272909752681,
                            0.30390626671905924));
    EXPECT_EQ(first(test::smallest_next_lehmer())[0], 4.6566128752457969e-10);
    EXPECT_EQ(first(test::largest_next_lehmer())[0], 0.99999999953433871);
    // Here x * (1 / m) is one bit off.
    EXPECT_EQ(first(Generator{Lehmer::from_state(20286647)})[0], 0.0019531254665707824);
}

TEST(Lehmer, SeedsAndStreamsStartWhereDefined) {
    EXPECT_EQ(Lehmer::from_seed(0).state(), 60845732);
    EXPECT_EQ(Lehmer::from_seed(42).state(), 659044154);
    EXPECT_EQ(Lehmer::from_seed(UINT64_MAX).state(), 785052171);
    EXPECT_EQ(Generator<Lehmer>(Lehmer{}).stream(255).engine().state(), 1186174369);
    const Generator law_and_kelton{Lehmer::from_state(1973272912, 630360016)};
    EXPECT_EQ(law_and_kelton.substream(1).engine().state(), 281629770);
    EXPECT_EQ(law_and_kelton.substream(99).engine().state(), 547070247);
}

TEST(Lehmer, RefusesDeadStatesAndShortPeriods) {
    EXPECT_REFUSED(Lehmer::from_state(0), "the state must be in [1, 2147483646], got 0");
    EXPECT_REFUSED(Lehmer::from_state(2147483647), "got 2147483647");
    EXPECT_REFUSED(Lehmer::from_state((1ULL << 32) + 5), "got 4294967301");
    for (const std::uint64_t a : {0ULL, 1ULL, 2ULL, 49ULL, 2147483646ULL, (1ULL << 32) + 48271}) {
        EXPECT_REFUSED(Lehmer::from_state(1, a), "full period");
    }
    EXPECT_EQ(Lehmer::from_state(1, 7)(), 7); // The least primitive root.
}

TEST(Mrg32k3a, MatchesRngStreams) {
    const Generator<Mrg32k3a> rng{Mrg32k3a{}};
    EXPECT_THAT(first(rng), ElementsAre(0.12701112204657714, 0.3185275653967945,
                                        0.30918601558327008, 0.82584686292711362));
    EXPECT_EQ(rng.substream(1).engine().state(),
              (State{870504860, 2641697727, 884013853, 339352413, 2374306706, 3651603887}));
    EXPECT_EQ(rng.stream(1).engine().state(),
              (State{3692455944, 1366884236, 2968912127, 335948734, 4161675175, 475798818}));
    EXPECT_THAT(first(rng.stream(1)), ElementsAre(0.7595818622487196, 0.97831057326137083,
                                                  0.68513580819318265, 0.27926960030758685));
    EXPECT_EQ(rng.stream(2).engine().state(),
              (State{1015873554, 1310354410, 2249465273, 994084013, 2912484720, 3876682925}));
    Mrg32k3a engine;
    engine.discard(9223372036854788153U);
    EXPECT_EQ(engine.state(),
              (State{949417520, 180745575, 3179752286, 1366596884, 1936252235, 1461862748}));
}

TEST(Mrg32k3a, MatchesR) {
    struct Row {
        std::int32_t seed;
        State state;
        double first;
        double millionth;
        State stream_3_substream_7;
        double its_fourth;
    };
    const Row rows[] = {{123,
                         {1806547166, 3311292359, 643431772, 1162448557, 3335719306, 4161054083},
                         0.1663742155315906,
                         0.35962330964432299,
                         {3436279825, 992648534, 2985879942, 92639322, 883737936, 2253553905},
                         0.19621036895824523},
                        {0,
                         {3459174471, 1280795612, 4125696813, 3852956682, 3691408899, 4072619880},
                         0.33292749227232266,
                         0.29193843638598799,
                         {888990883, 4281429863, 27898667, 4023859550, 119781245, 261507785},
                         0.4799028944270225},
                        {-1,
                         {1342586034, 2730861707, 103469648, 4014504465, 3310197918, 2360897671},
                         0.90344934675783495,
                         0.75289146313476951,
                         {2415491835, 1386447152, 364641886, 4243220528, 997175335, 3294253533},
                         0.16877471262243118}};
    for (const Row& row : rows) {
        const Generator rng{Mrg32k3a::from_r_seed(row.seed)};
        EXPECT_EQ(rng.engine().state(), row.state);
        const std::vector<double> u = first(rng, 1000000);
        EXPECT_EQ(u.front(), row.first);
        EXPECT_EQ(u.back(), row.millionth);
        EXPECT_EQ(rng.stream(3).substream(7).engine().state(), row.stream_3_substream_7);
        EXPECT_EQ(first(rng.stream(3).substream(7))[3], row.its_fourth);
    }
}

TEST(Mrg32k3a, SeedsAndExtremesAreAsDefined) {
    EXPECT_EQ(Mrg32k3a::from_seed(0).state(),
              (State{4192756788, 1084990351, 220047340, 434978859, 3346614284, 849877705}));
    EXPECT_EQ(Mrg32k3a::from_seed(42).state(),
              (State{3933409512, 1194290366, 2494075973, 997812011, 1236181293, 3549287151}));
    EXPECT_EQ(Mrg32k3a::from_seed(UINT64_MAX).state(),
              (State{3586447653, 2167465160, 3385611774, 40789039, 2315914353, 3379124828}));
    EXPECT_THAT(first(seeded(42)), ElementsAre(0.088324970186593438, 0.47359495808085228,
                                               0.10866279657973482, 0.35830969957830794));
    for (const Isa isa : supported_isas()) {
        EXPECT_EQ(values(test::smallest_next(), Uniform{}, 999, {.isa = isa})[0],
                  2.3283065492957279e-10);
        EXPECT_EQ(values(test::largest_next(), Uniform{}, 999, {.isa = isa})[0],
                  0.99999999976716947);
        EXPECT_EQ(values(test::smallest_next_53(), Uniform{}, 999, {.isa = isa})[0], 0x1p-53);
    }
}

TEST(Mrg32k3a, EveryInstructionSetFollowsTheRecurrenceFromEdgeStates) {
    constexpr std::int64_t m1 = 4294967087;
    constexpr std::int64_t m2 = 4294944443;
    const std::int64_t edges[] = {0, 1, m2 / 2, m2 / 2 + 1, m1 / 2, m1 / 2 + 1, m2 - 1, m1 - 1};
    test::Chance chance(1);
    for (int round = 0; round < 2000; ++round) {
        std::int64_t s[6] = {};
        State words{};
        for (std::size_t i = 0; i < 6; ++i) {
            s[i] =
                i == 2 || i == 4 ? edges[1 + chance.below(6)] : edges[chance.below(i < 3 ? 8 : 7)];
            words[i] = static_cast<std::uint32_t>(s[i]);
        }
        std::vector<double> expected(round == 0 ? 2000000 : 72);
        for (double& u : expected) {
            const std::int64_t p1 = ((1403580 * s[1] - 810728 * s[0]) % m1 + m1) % m1;
            const std::int64_t p2 = ((527612 * s[5] - 1370589 * s[3]) % m2 + m2) % m2;
            std::copy(s + 1, s + 6, s);
            s[2] = p1;
            s[5] = p2;
            u = static_cast<double>(p1 > p2 ? p1 - p2 : p1 - p2 + m1) * (1.0 / (m1 + 1));
        }
        for (const Isa isa : supported_isas()) {
            ASSERT_TRUE(values(Generator{Mrg32k3a::from_state(words)}, Uniform{}, expected.size(),
                               {.isa = isa}) == expected)
                << isa_name(isa);
        }
    }
}

TEST(Mrg32k3a, RefusesInvalidStates) {
    EXPECT_REFUSED(Mrg32k3a::from_state({0, 0, 0, 1, 1, 1}), "words 1 to 3 must be above 0");
    EXPECT_REFUSED(Mrg32k3a::from_state({1, 1, 1, 0, 0, 0}), "words 4 to 6 must be above 0");
    EXPECT_REFUSED(Mrg32k3a::from_state({4294967087, 1, 1, 1, 1, 1}), "got 4294967087");
    EXPECT_REFUSED(Mrg32k3a53::from_state({1, 1, 1, 1, 1, 4294944443}), "got 4294944443");
}

TEST(Mrg32k3a53, MatchesRngStreamsWithIncreasedPrecision) {
    const Generator<Mrg32k3a53> rng{Mrg32k3a53{}};
    EXPECT_THAT(first(rng), ElementsAre(0.12701114103229952, 0.30918606480757899,
                                        0.22162994757486551, 0.48077422450863838));
    EXPECT_EQ(rng.stream(2).substream(1).engine().state(),
              Generator<Mrg32k3a>(Mrg32k3a{}).stream(2).substream(1).engine().state());
}

template <class E> struct EveryEngine : testing::Test {};
TYPED_TEST_SUITE(EveryEngine, test::Engines, );

TYPED_TEST(EveryEngine, IsAStandardBitGeneratorThatWorksAtCompileTime) {
    using E = TypeParam;
    static_assert(std::uniform_random_bit_generator<E> && std::is_trivially_copyable_v<E>);
    static_assert(!std::is_constructible_v<E, std::uint64_t>);
    constexpr auto at_compile_time = [] {
        E engine = E::from_seed(5);
        engine.discard(1000);
        return engine();
    }();
    E engine = E::from_seed(5);
    for (int i = 0; i < 1000; ++i) {
        engine();
    }
    EXPECT_EQ(engine(), at_compile_time);
}

TYPED_TEST(EveryEngine, AJumpEqualsStepping) {
    const auto origin = TypeParam::from_seed(7);
    TypeParam stepped = origin;
    for (std::uint64_t steps = 0; steps < 70000; ++steps, stepped()) {
        TypeParam jumped = origin;
        jumped.discard(steps);
        ASSERT_TRUE(jumped == stepped) << steps;
    }
}

TYPED_TEST(EveryEngine, LongJumpsAddUp) {
    test::Chance chance(2);
    for (int round = 0; round < 2000; ++round) {
        const std::uint64_t a = chance.word() >> (1 + chance.below(63));
        const std::uint64_t b = chance.word() >> 1;
        auto once = TypeParam::from_seed(chance.word());
        auto twice = once;
        once.discard(a + b);
        twice.discard(a);
        twice.discard(b);
        ASSERT_TRUE(once == twice);
    }
}

TYPED_TEST(EveryEngine, AwkwardSeedsAreLiveAndDistinct) {
    std::set<double> firsts;
    const std::uint64_t seeds[] = {0,          1,          1 + (1ULL << 40), 2147483647,
                                   4294967294, 4294967087, 8589934174};
    for (const std::uint64_t seed : seeds) {
        const std::vector<double> u = first(seeded<TypeParam>(seed), 2);
        firsts.insert(u.begin(), u.end());
    }
    EXPECT_EQ(firsts.size(), 2 * std::size(seeds));
}

TYPED_TEST(EveryEngine, FirstOutputsOfConsecutiveSeedsLookUniform) {
    std::vector<double> u;
    u.reserve(100);
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        u.push_back(seeded<TypeParam>(seed).draw(Uniform{}));
    }
    std::ranges::sort(u);
    for (std::size_t i = 0; i < u.size(); ++i) {
        // Kolmogorov-Smirnov at the 0.1% level.
        EXPECT_LT(std::abs(u[i] - (static_cast<double>(i) + 0.5) / 100), 0.19);
    }
}

} // namespace
