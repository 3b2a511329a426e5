// The engines with 64-bit draws, against Java 17's Xoshiro256PlusPlus, cuRAND, Random123 and C++26.
#include "support/helpers.hpp"

namespace {

using namespace lanerng;
using Words = std::vector<std::uint64_t>;

/// By the engine itself. A fill on every instruction set must agree.
template <class E> Words draws(const Generator<E>& rng, std::size_t count) {
    Words words(std::max<std::size_t>(count, 200));
    std::ranges::generate(words, rng.engine());
    for (const Isa isa : supported_isas()) {
        Words filled = {};
        for (const auto x : test::values<std::int64_t>(rng, Integers{INT64_MIN, INT64_MAX},
                                                       words.size(), {.isa = isa})) {
            filled.push_back(static_cast<std::uint64_t>(x) ^ 1ULL << 63);
        }
        EXPECT_EQ(filled, words) << isa_name(isa);
    }
    words.resize(count);
    return words;
}

TEST(Xoshiro256x8, GivesJavasWordsInEveryLaneAndStream) {
    Generator rng{Xoshiro256x8::from_seed(42)};
    EXPECT_EQ(draws(rng, 10),
              (Words{0xd0764d4f4476689f, 0x02019a87bfc0bb07, 0x1a197afeca2e7a19, 0x1854bcde01911776,
                     0xcb0323f35ecb7a8f, 0x1e869a134bc02b7b, 0x39a42e0fa7d65d12, 0xbf56a304382102b9,
                     0x519e4174576f3791, 0x25bee49209717963}));
    EXPECT_EQ(draws(rng.stream(2), 3),
              (Words{0xbd1a801454ff844b, 0xc375325fcaf433b6, 0x8f99cd449a842f15}));
    EXPECT_EQ(draws(rng.stream(2).substream(5), 2),
              (Words{0x9d00de65d8e5024a, 0x1e6b4acc107ccd78}));
    EXPECT_EQ(rng.draw(Uniform{}), 0.8143051451229099);
    rng.discard(1000002);
    EXPECT_EQ(draws(rng, 2), (Words{0xec883025caed46d9, 0x84fbcd4f7d83ef2a}));
}

TEST(Xoshiro256x8, ARootHoldsTwoToThe60Streams) {
    const Generator<Xoshiro256x8> rng{Xoshiro256x8{}};
    for (const std::uint64_t index : {1ULL << 60, 1ULL << 61, 1ULL << 63}) {
        EXPECT_REFUSED(rng.stream(index), "holds 0 to 1152921504606846975");
    }
    EXPECT_REFUSED(Xoshiro256x8::from_state({0, 0, 0, 0}), "above 0");
    EXPECT_REFUSED(Xoshiro256x8::from_state({1, 2, 3, 4}, 8), "the turn");
}

TEST(Philox4x32, GivesTheWordsOfOtherLibraries) {
    const Generator rng{Philox4x32::from_seed(0x500000002a)};
    EXPECT_EQ(draws(rng, 4), (Words{0xd70d06b8e67a5d79, 0x9ce732b66af1e39a, 0x12aa3b9fe59daa26,
                                    0xcaecda30940fc86d}));
    EXPECT_EQ(draws(rng.stream(3).substream(7), 2),
              (Words{0xc68ce11a08f328b4, 0x42a48e0099d2b8e3}));
    EXPECT_EQ(draws(Generator<Philox4x32>(Philox4x32{}), 2),
              (Words{0xe169c58d6627e8d5, 0x9b00dbd8bc57ac4c}));
    Generator standard{Philox4x32::from_seed(20111115)};
    standard.discard(4999);
    EXPECT_EQ(draws(standard, 1)[0] >> 32, 1955073260);
}

TEST(Philox4x32, TheCounterCarriesFromWordToWordInTilesAndColumns) {
    for (const std::uint32_t word : {0U, UINT32_MAX}) {
        const Generator rng{Philox4x32::from_state({1, 2, UINT32_MAX - 200, word, word, 7}, 1)};
        Philox4x32 engine = rng.engine();
        engine.discard(401);
        EXPECT_EQ(engine.state(), (Philox4x32::State{1, 2, 0, word + 1, 0, word == 0 ? 7U : 8U}));
        EXPECT_EQ(draws(rng, 3000)[401], engine());

        std::vector<double> rows(3 * 500);
        rng.substreams(0, 3).fill(rows, Uniform{});
        EXPECT_EQ(rows.back(), test::values(rng.substream(2), Uniform{}, 500).back());
    }
}

} // namespace
