// The engines with 32-bit draws, and the floats that they make.
#include "support/helpers.hpp"
#include "support/scripted.hpp"
#include "support/variants.hpp"

#include <cmath>

namespace {

using namespace lanerng;
using test::seeded;
using test::values;
using Halves = std::vector<std::uint32_t>;

template <class E> Halves halves_from(const Generator<E>& rng, std::size_t count) {
    Halves words(count);
    std::ranges::generate(words, rng.engine());
    return words;
}

TEST(Halved, GivesTheWordsOfJavaCurandAndCxx26) {
    const Generator xoshiro{Halved<Xoshiro256x8>::from_seed(42)};
    EXPECT_EQ(halves_from(xoshiro, 4), (Halves{0x4476689f, 0xd0764d4f, 0xbfc0bb07, 0x02019a87}));
    EXPECT_EQ(halves_from(xoshiro.stream(2).substream(5), 2), (Halves{0xd8e5024a, 0x9d00de65}));
    const Generator philox{Halved<Philox4x32>::from_seed(0x500000002a)};
    EXPECT_EQ(halves_from(philox, 4), (Halves{0xe67a5d79, 0xd70d06b8, 0x6af1e39a, 0x9ce732b6}));
    EXPECT_EQ(halves_from(philox.stream(3).substream(7), 2), (Halves{0x08f328b4, 0xc68ce11a}));
    Generator standard{Halved<Philox4x32>::from_seed(20111115)};
    standard.discard(4999);
    standard.draw(Bits{});
    EXPECT_EQ(standard.draw(Bits{}), 1955073260);
}

TEST(Halved, RefusesWhatItDoesNotHold) {
    const Generator<Halved<Xoshiro256x8>> rng{Halved<Xoshiro256x8>{}};
    for (const std::uint64_t index : {(1ULL << 60) - 1, 1ULL << 60, 1ULL << 63}) {
        EXPECT_REFUSED(rng.stream(index), "holds 0 to 1152921504606846974");
    }
    EXPECT_REFUSED(Halved<Xoshiro256x8>::from_state({1, 2, 3, 4}, 16), "from 0 to 15");
    EXPECT_REFUSED(Halved<Philox4x32>::from_state({}, 4), "from 0 to 3");
}

template <class Parent> struct HalvesOf : testing::Test {
    Generator<Halved<Parent>> rng = seeded<Halved<Parent>>(3);
};
using Parents = testing::Types<Xoshiro256x8, Philox4x32>;
TYPED_TEST_SUITE(HalvesOf, Parents, );

TYPED_TEST(HalvesOf, DoublesFromAnEvenPlaceAreTheParents) {
    auto parent = seeded<TypeParam>(3);
    parent.discard(77);
    this->rng.discard(77);
    EXPECT_EQ(values(this->rng, Normal{}, 5000), values(parent, Normal{}, 5000));
    EXPECT_EQ(values(this->rng.stream(9), Gamma{2}, 5000),
              values(parent.stream(9), Gamma{2}, 5000));
}

TYPED_TEST(HalvesOf, UniformsFollowTheirDefinitionsFromAnyPlace) {
    for (int place = 0; place < 18; ++place, this->rng.draw(Bits{})) {
        const Halves w = halves_from(this->rng, 2000);
        for (const Isa isa : supported_isas()) {
            EXPECT_EQ(values<std::uint32_t>(this->rng, Bits{}, 2000, {.isa = isa}), w);
            const auto doubles = values(this->rng, Uniform{}, 1000, {.isa = isa});
            const auto floats = values<float>(this->rng, Uniform{}, 1000, {.isa = isa});
            for (std::size_t i = 0; i < 1000; ++i) {
                const double top = std::ldexp(w[2 * i + 1], 20) + (w[2 * i] >> 12);
                ASSERT_EQ(doubles[i], (top + 0.5) * 0x1p-52);
                const double u = (w[i] + 0.5) * 0x1p-32;
                ASSERT_NEAR(floats[i], u, std::max(std::ldexp(2, std::ilogb(u) - 23), 0x1p-31));
            }
        }
    }
}

TEST(Halved, TailsReachAsFarAsOnMrg32k3a) {
    const Halves ends{0, UINT32_MAX};
    EXPECT_THAT(test::from_words<float>(Exponential{}, ends),
                testing::ElementsAre(0x1p-32F, testing::FloatEq(22.1807098F)));
    EXPECT_THAT(test::from_words<float>(Normal{}, {1, 0x80000000}),
                testing::ElementsAre(0, testing::FloatEq(-6.66043689F)));
    EXPECT_THAT(
        test::from_words<float>(Normal{.method = NormalMethod::inversion}, ends),
        testing::ElementsAre(testing::FloatEq(-6.23026014F), testing::FloatEq(6.23026014F)));
}

/// The chance of a count of k or more is the share of the odd numbers v with v 2^-32 <= q^k.
TEST(Halved, TheGeometricOfOneDrawHasItsMeanAndVarianceToOnePartInAMillion) {
    for (const double p : {0.002, 0.03, 0.3, 0.9, 0.97, 0.99}) {
        EXPECT_EQ(test::from_words<int>(Geometric{p}, {0}), std::vector{0});
        double mean = 0;
        double square = 0;
        for (int k = 1; k < 12000; ++k) {
            const double chance = std::floor(std::pow(1 - p, k) * 0x1p31 + 0.5) * 0x1p-31;
            mean += chance;
            square += (2 * k - 1) * chance;
        }
        EXPECT_NEAR(mean * p / (1 - p), 1, 1e-6);
        EXPECT_NEAR((square - mean * mean) * p * p / (1 - p), 1, 1e-6);
    }
    EXPECT_THROW(test::from_words<int>(Geometric{0.995}, {0}), std::logic_error);
}

TEST(Halved, IntegersRejectExactlyTheWordsThatWouldBiasThem) {
    // For a range of 3 2^30, those are the multiples of 4.
    EXPECT_EQ(test::from_words<std::uint32_t>(Integers{0, (3LL << 30) - 1},
                                              {0, 1, 2, 3, 4, 5, UINT32_MAX}),
              (Halves{0, 1, 2, 3, (3U << 30) - 1}));
}

TYPED_TEST(HalvesOf, BernoulliTakesHalfADrawOnlyWhereThatIsAccurate) {
    for (const auto& [p, draws] : {std::pair(0.3, 1), {0, 1}, {1, 1}, {1e-9, 2}, {1 - 1e-5, 2}}) {
        auto wide = Generator(this->rng).segment(0, 1000);
        auto narrow = wide;
        wide.fill(test::scratch<std::int64_t>(1000), Bernoulli{p});
        narrow.fill(test::scratch<std::int32_t>(1000), Bernoulli{p});
        EXPECT_EQ(wide.remaining(), 1000 - 500 * draws);
        EXPECT_TRUE(wide == narrow);
    }
    const Halves w = halves_from(this->rng, 1000);
    const auto ones = values<std::int64_t>(this->rng, Bernoulli{0.3}, 1000);
    for (std::size_t i = 0; i < 1000; ++i) {
        ASSERT_EQ(ones[i], w[i] * 0x1p-32 >= 0.7);
    }
}

TYPED_TEST(HalvesOf, ASavedStateKeepsTheSecondFloatOfAPair) {
    this->rng.draw(Bits{});
    const auto expected = values<float>(this->rng, Normal{}, 4);
    this->rng.template draw<float>(Normal{});
    const auto loaded = decltype(this->rng)::load(this->rng.save());
    EXPECT_EQ(values<float>(loaded, Normal{}, 3),
              std::vector(expected.begin() + 1, expected.end()));
}

/// Floats and doubles by turns reach odd places, and leave pairs open.
TEST(Halved, MixedFillsOfColumnsEqualEachColumnsScalarLoop) {
    test::Chance chance(5);
    for (const std::string engine : {"xoshiro-32/", "philox-32/"}) {
        std::vector<test::Variant> mix = test::variants();
        std::erase_if(mix, [&](const test::Variant& v) {
            return !v.name.starts_with(engine) || v.shape().rejects ||
                   v.request.index > detail::Catalogue::index_of<Bernoulli>();
        });
        for (const Isa isa : supported_isas()) {
            detail::Columns columns = columns_of(mix[0].root(), 2, 37);
            detail::Piece last = columns.column(36);
            for (int call = 0; call < 300; ++call) {
                const test::Variant& variant = mix[chance.below(mix.size())];
                const std::size_t rows = 1 + chance.length(5);
                const std::size_t size = variant.value_size();
                const test::Bytes table = variant.fill(columns, rows, {.isa = isa});
                const test::Bytes expected = variant.draw(last, rows);
                for (std::size_t i = 0; i < expected.size(); ++i) {
                    ASSERT_EQ(table[(i / size * 37 + 36) * size + i % size], expected[i])
                        << variant.name;
                }
            }
        }
    }
}

} // namespace
