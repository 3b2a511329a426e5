// Uniform, Exponential and Normal at their edges. accuracy_test.cpp checks their formulas.
#include "support/helpers.hpp"

#include <cfloat>
#include <cmath>

namespace {

using namespace lanerng;
using test::refuses;
using test::seeded;
using test::values;
using testing::AllOf;
using testing::Each;
using testing::Ge;
using testing::Gt;
using testing::Lt;

constexpr double inf = HUGE_VAL;
constexpr NormalMethod methods[] = {NormalMethod::box_muller, NormalMethod::polar,
                                    NormalMethod::inversion};

TEST(Uniform, IsOneFusedMultiplyAddOfTheDraw) {
    const std::vector<double> u = values(seeded(1), Uniform{}, 5000);
    const std::vector<double> x = values(seeded(1), Uniform{-3, 7.1}, 5000);
    const std::vector<float> narrow = values<float>(seeded(1), Uniform{-3, 7.1}, 5000);
    const std::vector<float> standard = values<float>(seeded(1), Uniform{}, 5000);
    for (std::size_t i = 0; i < u.size(); ++i) {
        ASSERT_EQ(x[i], std::fma(u[i], 7.1 + 3, -3));
        ASSERT_EQ(narrow[i], static_cast<float>(x[i]));
        ASSERT_EQ(standard[i], static_cast<float>(u[i]));
    }
}

TEST(Uniform, RoundingNeverLeavesTheInterval) {
    const Uniform intervals[] = {{0, 1},  {1, 1 + 0x1p-40}, {0.7, 0.9},
                                 {-1, 0}, {-0.3, -0.1},     {1e9, 1e9 + 100}};
    test::for_each_extreme([&](const auto& rng) {
        for (const Uniform& d : intervals) {
            EXPECT_THAT(values(rng, d, 100), Each(AllOf(Ge(d.low), Lt(d.high))));
            EXPECT_THAT(values<float>(rng, d, 100), Each(AllOf(Ge(d.low), Lt(d.high))));
        }
    });
    EXPECT_EQ(test::largest_next().draw<float>(Uniform{}), std::nextafter(1.0F, 0.0F));
}

TEST(Uniform, EqualBoundsGiveTheConstant) {
    EXPECT_THAT(values(seeded(1), Uniform{10, 10}, 99), Each(10.0));
    EXPECT_THAT(values<float>(seeded(1), Uniform{0.1, 0.1}, 99), Each(0.1F));
}

TEST(Uniform, RefusesWhatItCannotRepresent) {
    EXPECT_TRUE(refuses(Uniform{-DBL_MAX, DBL_MAX}, "high - low must be finite"));
    EXPECT_TRUE(refuses(Uniform{2, 1}, "uniform: high must be at least low, got 1"));
    EXPECT_TRUE(refuses(Uniform{NAN, 1}, "low must be finite in f64, got nan"));
    EXPECT_TRUE(refuses(Uniform{0, inf}, "high must be finite"));
    EXPECT_TRUE(refuses<float>(Uniform{0, 1e39}, "finite in f32"));
    EXPECT_TRUE(refuses<float>(Uniform{1 + 1e-12, 1 + 2e-12}, "for an f32 to lie between"));
}

TEST(Exponential, IsPositiveAndFiniteAtBothExtremes) {
    test::for_each_extreme([](const auto& rng) {
        for (const double mean : {1e-28, 1.0, 1e36}) {
            EXPECT_THAT(values<float>(rng, Exponential{mean}, 40), Each(AllOf(Gt(0), Lt(inf))));
        }
        for (const double mean : {1e-300, 1.0, 1e306}) {
            EXPECT_THAT(values(rng, Exponential{mean}, 40), Each(AllOf(Gt(0), Lt(inf))));
        }
    });
}

TEST(Exponential, FloatKeepsBothTails) {
    EXPECT_FLOAT_EQ(test::largest_next().draw<float>(Exponential{}), 22.18070973F);
    EXPECT_FLOAT_EQ(test::smallest_next().draw<float>(Exponential{}), 2.3283065e-10F);
    EXPECT_FLOAT_EQ(test::smallest_next_53().draw<float>(Exponential{}), 0x1p-53F);
}

TEST(Exponential, ARateIsTheReciprocalOfTheMean) {
    EXPECT_EQ(Exponential::from_rate(4).mean, 0.25);
    EXPECT_EQ(seeded(1).draw(Exponential{4}), 4 * seeded(1).draw(Exponential{}));
}

TEST(Exponential, RefusesBadParameters) {
    for (const double bad : {-0.0, -1.0, inf, double{NAN}, 1e308, 1e-310}) {
        EXPECT_TRUE(refuses(Exponential{bad}, "exponential: mean must be"));
        EXPECT_REFUSED(Exponential::from_rate(bad), "exponential: rate must be");
    }
    EXPECT_TRUE(refuses<float>(Exponential{1e38}, "for f32, got 1e+38"));
}

TEST(Normal, DefaultsToBoxMullerButToInversionOnLehmer) {
    const Normal box_muller{.method = NormalMethod::box_muller};
    const Normal inversion{.method = NormalMethod::inversion};
    EXPECT_EQ(values(seeded(1), Normal{}, 9), values(seeded(1), box_muller, 9));
    EXPECT_EQ(values(seeded<Mrg32k3a53>(1), Normal{}, 9),
              values(seeded<Mrg32k3a53>(1), box_muller, 9));
    EXPECT_EQ(values(seeded<Lehmer>(1), Normal{}, 9), values(seeded<Lehmer>(1), inversion, 9));
    EXPECT_NE(values(seeded<Lehmer>(1), Normal{}, 9), values(seeded<Lehmer>(1), box_muller, 9));
}

TEST(Normal, ScalesByOneFusedMultiplyAdd) {
    for (const NormalMethod method : methods) {
        const std::vector<double> z = values(seeded(2), Normal{.method = method}, 999);
        const std::vector<double> x = values(seeded(2), Normal{0.1, 2.3, method}, 999);
        for (std::size_t i = 0; i < z.size(); ++i) {
            ASSERT_EQ(x[i], std::fma(2.3, z[i], 0.1));
        }
        EXPECT_THAT(values(seeded(2), Normal{5, 0, method}, 99), Each(5.0));
        EXPECT_THAT(values<float>(seeded(2), Normal{5, 0, method}, 99), Each(5.0F));
    }
}

TEST(Normal, FloatReachesAsFarAsDoubleAtBothExtremes) {
    test::for_each_extreme([](const auto& rng) {
        for (const NormalMethod method : methods) {
            const std::vector<double> wide = values(rng, Normal{.method = method}, 40);
            const std::vector<float> narrow = values<float>(rng, Normal{.method = method}, 40);
            EXPECT_NEAR(narrow[0], wide[0], 4e-6);
            EXPECT_NEAR(narrow[1], wide[1], 4e-6);
        }
    });
    // SciPy's norm.ppf.
    EXPECT_DOUBLE_EQ(test::smallest_next_53().draw(Normal{.method = NormalMethod::inversion}),
                     -8.209536151601387);
}

TEST(Normal, RefusesBadParameters) {
    EXPECT_TRUE(refuses(Normal{0, -1}, "normal: stddev must be finite and not negative, got -1"));
    EXPECT_TRUE(refuses(Normal{0, NAN}, "stddev"));
    EXPECT_TRUE(refuses(Normal{inf, 1}, "mean"));
    EXPECT_TRUE(refuses(Normal{0, 1e308}, "to fit f64"));
    EXPECT_TRUE(refuses<float>(Normal{0, 1e38}, "to fit f32"));
    EXPECT_TRUE(refuses(Normal{0, 1, static_cast<NormalMethod>(9)}, "method"));
}

} // namespace
