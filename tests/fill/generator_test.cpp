// Single draws, pieces of the sequence, and the open pair.
#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <cmath>
#include <numbers>
#include <set>

namespace {

using namespace lanerng;

using test::seeded;
using test::values;

template <class E> struct Pieces : testing::Test {};
TYPED_TEST_SUITE(Pieces, test::Engines, );

template <class E> struct Draw : testing::Test {};
TYPED_TEST_SUITE(Draw, test::Engines, );

TYPED_TEST(Draw, EqualsFillHoweverParametersAndTypesChange) {
    test::Chance chance(12);
    auto drawn = seeded<TypeParam>(1);
    auto filled = drawn;
    const auto compare = [&](auto zero, const auto& d) {
        std::vector<decltype(zero)> expected(1 + chance.below(3));
        filled.fill(expected, d);
        for (const auto value : expected) {
            ASSERT_EQ(drawn.template draw<decltype(zero)>(d), value);
        }
        ASSERT_TRUE(drawn == filled);
    };
    const auto either = [&](double a, double b) { return chance.below(2) == 0 ? a : b; };
    const std::function<void()> steps[] = {
        [&] {
            compare(0.0, Gamma{either(0.5, 2), either(0.5, 2)});
        },
        [&] {
            compare(0.0F, Gamma{2, 2});
        },
        [&] {
            compare(0.0, Beta{2, 2});
        },
        [&] { compare(0, Poisson{either(0, 20)}); },
        [&] {
            compare(0.0, TruncatedNormal{0, 1, -1, either(1, 2)});
        },
        [&] { compare(0.0, Normal{}); },
        [&] {
            compare(0, Integers{-7, static_cast<int>(chance.length(30))});
        },
        [&] {
            compare(0UL, Integers{5, 1200000000});
        },
        [&] {
            EXPECT_REFUSED(drawn.draw(Gamma{-1, 2}), "shape");
        },
        [&] {
            EXPECT_REFUSED(drawn.template draw<unsigned>(Integers{-1, 2}), "low");
        }};
    for (int i = 0; i < 3000 && !this->HasFailure(); ++i) {
        steps[chance.below(std::size(steps))]();
    }
    auto last = seeded<TypeParam>(1).segment(0, 1);
    last.draw(Uniform{});
    EXPECT_EXHAUSTED(last.draw(Integers{1, 6}), "");
    EXPECT_EXHAUSTED(last.draw(Geometric{}), "");
}

TEST(Draws, OfSmallRangesFindTheRightBucketAtEveryEdge) {
    constexpr std::uint32_t base = 4294967087;
    for (const std::uint32_t range : {1U, 2U, 6U, 1000U, 16383U, 16384U, 16385U}) {
        const std::uint32_t w = base / range;
        for (std::uint64_t edge = w; edge <= base; edge += w) {
            for (const std::uint64_t digit :
                 {edge - w, edge - 1, std::min<std::uint64_t>(edge, base - 1)}) {
                ASSERT_EQ(detail::bucket_of<base>(static_cast<std::uint32_t>(digit), range - 1),
                          digit / w);
            }
        }
    }
}

TYPED_TEST(Pieces, ASegmentIsItsSliceOfTheParentAndNoMore) {
    const auto rng = seeded<TypeParam>(1);
    const std::vector<double> whole = values(rng, Uniform{}, 6000);
    auto slice = rng.segment(5, 1000);
    EXPECT_EQ(values(slice, Uniform{}, 1000), std::vector(whole.begin() + 5000, whole.end()));
    EXPECT_EQ(Generator(slice).segment(9, 100).draw(Uniform{}), whole[5900]);
    EXPECT_EQ(slice.remaining(), 1000);
    slice.discard(999);
    EXPECT_EXHAUSTED(slice.discard(2), "has only 1 left");
    EXPECT_EXHAUSTED(slice.draw(Normal{.method = NormalMethod::box_muller}), "has only 1 left");
    EXPECT_EQ(slice.draw(Uniform{}), whole.back());
    EXPECT_EQ(slice.remaining(), 0);
    EXPECT_EXHAUSTED(slice.draw(Uniform{}), "segment has only 0 left");
}

TYPED_TEST(Pieces, ChildrenAreMeasuredFromTheOrigin) {
    auto rng = seeded<TypeParam>(2);
    const auto before = rng.stream(1);
    EXPECT_TRUE(Generator(rng).stream(0).substream(0).segment(0, 9).engine() == rng.engine());
    rng.draw(Normal{.method = NormalMethod::box_muller});
    EXPECT_TRUE(rng.stream(1) == before);
}

TYPED_TEST(Pieces, LevelsOnlyGoDownAndChildrenMustFit) {
    const Generator<TypeParam> rng{TypeParam{}};
    EXPECT_REFUSED(Generator(rng).stream(1).stream(2), "a stream has no streams");
    EXPECT_REFUSED(Generator(rng).stream(1).stream(0), "a stream has no streams");
    EXPECT_REFUSED(Generator(rng).substream(1).stream(0), "a substream has no streams");
    EXPECT_REFUSED(Generator(rng).substream(1).substream(0), "a substream has no substreams");
    EXPECT_REFUSED(Generator(rng).segment(0, 1000000).substream(0), "a segment has no substreams");
    EXPECT_REFUSED(Generator(rng).segment(0, 1000).segment(10, 100), "holds 0 to 9");
    EXPECT_REFUSED(Generator(rng).segment(0, 1000).segment(0, 1001), "holds none");
    EXPECT_REFUSED(Generator(rng).segment(0, 10).segment(1ULL << 63, 2), "does not fit");
    EXPECT_REFUSED(rng.segment(0, 0), "at least 1");
    EXPECT_REFUSED(rng.stream(UINT64_MAX), "does not fit");
}

TYPED_TEST(Pieces, HundredsOfStreamsAllDiffer) {
    const Generator<TypeParam> rng{TypeParam{}};
    std::set<double> firsts;
    for (std::uint64_t k = 0; k < 256; ++k) {
        firsts.insert(rng.stream(k).draw(Uniform{}));
    }
    EXPECT_EQ(firsts.size(), 256);
}

TEST(Pieces, LehmerHasOnePeriodAnd256Streams) {
    Generator<Lehmer> rng{Lehmer{}};
    EXPECT_EQ(rng.remaining(), 2147483646);
    EXPECT_EQ(rng.stream(255).remaining(), 8367782);
    EXPECT_EQ(rng.stream(255).substream(82).remaining(), 100000);
    EXPECT_REFUSED(rng.stream(256), "holds 0 to 255");
    EXPECT_REFUSED(rng.stream(0).substream(83), "holds 0 to 82");
    EXPECT_EXHAUSTED(rng.discard(3000000000), "MRG32k3a");
    rng.discard(2147483646);
    EXPECT_TRUE(rng.engine() == Lehmer());
    EXPECT_EXHAUSTED(rng.draw(Uniform{}), "MRG32k3a");
}

TEST(Pieces, AStreamOfMrg32k3aHoldsTwoToThe51Substreams) {
    const Generator<Mrg32k3a> rng{Mrg32k3a{}};
    EXPECT_EQ(rng.remaining(), UINT64_MAX);
    EXPECT_REFUSED(Generator(rng).stream(0).substream(1ULL << 51), "holds 0 to 2251799813685247");
    EXPECT_TRUE(Generator(rng).substream(1ULL << 51).engine() == Generator(rng).stream(1).engine());
}

TEST(Pieces, ARootOfMrg32k3aIsExactlyOnePeriod) {
    for (auto engine : {detail::AnyEngine::from(Mrg32k3a::from_seed(1)),
                        detail::AnyEngine::from(Mrg32k3a53::from_seed(1))}) {
        const auto origin = engine;
        engine.jump(lengths_of(engine.kind).root);
        EXPECT_TRUE(engine == origin);
    }
}

TEST(OpenPair, TheNextNormalOfThatMethodFinishesItWithItsOwnTypeAndParameters) {
    auto rng = seeded(3).segment(0, 2);
    const std::vector<double> u = values(rng, Uniform{}, 2);
    const double second = std::sqrt(-2 * std::log(u[0])) * std::sin(2 * std::numbers::pi * u[1]);
    rng.draw<float>(Normal{});
    EXPECT_EQ(rng.remaining(), 0);
    EXPECT_NEAR(rng.draw(Normal{.mean = 10, .stddev = 3}), 10 + 3 * second, 1e-13);
}

TEST(OpenPair, AnyOtherDrawOrJumpDropsIt) {
    const std::function<void(Generator<Mrg32k3a>&)> interruptions[] = {
        [](auto& rng) { rng.draw(Uniform{}); }, [](auto& rng) { rng.discard(1); },
        [](auto& rng) { rng.draw(Normal{.method = NormalMethod::inversion}); },
        [](auto& rng) { rng.draw(Normal{.method = NormalMethod::polar}); },
        [](auto& rng) { rng.fill(test::scratch<int>(50), Bernoulli{}); }};
    for (const auto& interrupt : interruptions) {
        auto rng = seeded(4);
        auto without_pair = rng;
        rng.draw(Normal{});
        without_pair.discard(2);
        interrupt(rng);
        interrupt(without_pair);
        EXPECT_EQ(values(rng, Normal{}, 3), values(without_pair, Normal{}, 3));
    }
}

TEST(OpenPair, EmptyAndFailedCallsKeepIt) {
    auto rng = seeded(5).segment(0, 2);
    const double second = values(rng, Normal{}, 2)[1];
    rng.draw(Normal{});
    rng.fill(test::scratch<double>(0), Uniform{});
    rng.discard(0);
    EXPECT_REFUSED(rng.draw(Exponential{-1}), "mean");
    EXPECT_EXHAUSTED(rng.draw(Uniform{}), "");
    EXPECT_EXHAUSTED(rng.draw(Normal{.method = NormalMethod::polar}), "");
    EXPECT_EXHAUSTED(rng.fill(test::scratch<double>(2), Normal{}), "");
    EXPECT_EQ(rng.draw(Normal{}), second);
}

} // namespace
