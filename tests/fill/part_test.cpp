#include "support/helpers.hpp"
#include "support/parts.hpp"

namespace {

using namespace lanerng;

void expect_part_of_whole(const test::Variant& variant, const test::Part& part, std::size_t before,
                          unsigned threads) {
    detail::Piece whole = variant.root();
    variant.draw(whole, before);
    detail::Piece piece = whole;
    test::Bytes found(part.places.size() * variant.value_size());
    fill_part(piece, variant.request, part.slices, found.data(), part.places.size(), {threads});
    ASSERT_TRUE(found == part.cut(variant.fill(whole, part.whole), variant.value_size()))
        << variant.name;
    ASSERT_TRUE(piece == whole && variant.draw(piece, 2) == variant.draw(whole, 2)) << variant.name;
}

TEST(Part, IsThatSliceOfTheWholeAndMovesPastIt) {
    test::Chance chance(1);
    for (const test::Variant& variant : test::variants()) {
        for (int round = 0; round < 4 && !variant.shape().rejects; ++round) {
            expect_part_of_whole(variant, test::Part(chance), chance.below(4), 1);
        }
    }
}

TEST(Part, ThreadsChangeNothing) {
    for (const test::Variant& variant : test::variants()) {
        if (variant.name == "philox-32/normal/f32" || variant.name == "mrg32k3a/normal/f64") {
            expect_part_of_whole(variant, {{5001, 1, 5000}, {33, 2, 5}}, 1, 3);
            expect_part_of_whole(variant, {{2}, {600001, 2, 600000}}, 1, 3);
        }
    }
}

TEST(Part, OfAHugeArrayIsFoundByAJump) {
    constexpr std::uint64_t side = std::uint64_t{1} << 31;
    auto rng = test::seeded<Philox4x32>(1);
    auto expected = rng;
    std::vector<double> corner(2);
    rng.fill_part(corner, Uniform{}, {{side, side - 1}, {side, side - 2}});
    expected.discard(side * side - 2);
    EXPECT_EQ(corner, (std::vector{expected.draw(Uniform{}), expected.draw(Uniform{})}));
    EXPECT_TRUE(rng == expected);
}

TEST(Part, CountsWholeVectors) {
    const Dirichlet d{1, 2, 3};
    const std::vector<double> whole = test::values(test::seeded(1), d, 30);
    std::vector<double> part(6);
    test::seeded(1).fill_part(part, d, {{10, 4, 6}});
    EXPECT_EQ(part, std::vector(whole.begin() + 12, whole.begin() + 18));
}

TEST(Part, ABadOneIsNamedAndMovesNothing) {
    auto rng = test::seeded(1).segment(0, 99);
    std::vector<double> out(4);
    EXPECT_REFUSED(rng.fill_part(out, Gamma{2}, {{9, 0, 4}}), "give each value an id in Keyed");
    EXPECT_REFUSED(rng.fill_part(out, Normal{0, -1}, {{9, 0, 4}}), "stddev");
    EXPECT_REFUSED(rng.fill_part(out, Normal{}, {{9, 0, 5}}), "must hold its 5 values, got 4");
    EXPECT_REFUSED(rng.fill_part(out, Normal{}, {{1}, {9, 6, 10}}),
                   "axis 1 must have begin <= end <= length");
    EXPECT_REFUSED(rng.fill_part(out, Normal{}, {{9, 0, 4, 0}}), "a step of at least 1");
    EXPECT_REFUSED(rng.fill_part(out, Normal{}, {{1ULL << 32, 0, 2}, {1ULL << 32, 0, 2}}), "2^62");
    EXPECT_EXHAUSTED(rng.fill_part(out, Uniform{}, {{100, 0, 4}}), "only 99 left");
    EXPECT_TRUE(rng == test::seeded(1).segment(0, 99));
}

} // namespace
