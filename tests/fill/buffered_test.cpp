#include "support/helpers.hpp"

namespace {

using namespace lanerng;
using test::seeded;

/// Compares with a loop of draw(), up to the very end of the segment.
template <class E, class D> void expect_as_drawn(const D& d, std::uint64_t length) {
    Generator<E> drawn = seeded<E>(1).segment(3, length);
    Buffered next{Generator(drawn), d};
    for (std::size_t i = 0;; ++i) {
        if (i % 97 == 0) {
            ASSERT_TRUE(next.generator() == drawn) << i;
        }
        decltype(next()) expected{};
        if (test::fails<SegmentExhausted>([&] { expected = drawn.draw(d); }, "out of draws")) {
            break;
        }
        ASSERT_EQ(next(), expected) << i;
    }
    EXPECT_EXHAUSTED(next(), "out of draws");
    EXPECT_EXHAUSTED(next(), "out of draws");
    EXPECT_TRUE(next.generator() == drawn);
}

TEST(Buffered, GivesTheValuesOfDrawToTheEndOfASegment) {
    for (const std::uint64_t length : {1U, 37U, 5001U}) {
        expect_as_drawn<Mrg32k3a>(Normal{}, length);
        expect_as_drawn<Mrg32k3a>(Normal{.method = NormalMethod::polar}, length);
        expect_as_drawn<Xoshiro256x8>(Normal{}, length);
        expect_as_drawn<Philox4x32>(Poisson{40}, length);
    }
}

TEST(Buffered, FailsAtTheBadValueAndNotBefore) {
    const auto quantile = [](double u) { return u < 0.999 ? u : NAN; };
    Buffered next{seeded(2), inverse_transform(quantile)};
    for (auto rng = seeded(2);;) {
        const double u = rng.draw(Uniform{});
        if (u >= 0.999) {
            break;
        }
        ASSERT_EQ(next(), u);
    }
    EXPECT_THROW(next(), std::domain_error);
    EXPECT_REFUSED((Buffered{seeded(1), Exponential{-1}}), "mean must be");
}

} // namespace
