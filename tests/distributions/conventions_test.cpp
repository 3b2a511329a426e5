// The forms of distributions that NumPy uses: a scale of 0, trials in place of failures, and a
// Pareto that starts at 0.
#include "support/cases.hpp"
#include "support/helpers.hpp"

#include <cmath>

namespace {

using namespace lanerng;

template <class E> struct Conventions : testing::Test {
    template <class T = double, class D> static std::vector<T> values_of(const D& d) {
        Generator rng{E::from_seed(3)};
        std::vector<T> values(1001);
        rng.fill(values, d);
        Generator again{E::from_seed(3)};
        EXPECT_EQ(values[0], again.template draw<T>(d));
        return values;
    }
};
TYPED_TEST_SUITE(Conventions, test::Engines, );

TYPED_TEST(Conventions, AScaleOfZeroGivesTheLocation) {
    const auto expect_all = [](const auto& d, double value) {
        EXPECT_THAT(TestFixture::values_of(d), testing::Each(value));
        EXPECT_THAT(TestFixture::template values_of<float>(d), testing::Each(value));
        EXPECT_THAT(TestFixture::values_of(by_inversion(d)), testing::Each(value));
    };
    expect_all(Exponential{0}, 0);
    expect_all(Rayleigh{0}, 0);
    expect_all(Weibull{2, 0}, 0);
    expect_all(Gamma{2, 0}, 0);
    expect_all(Gamma{0, 2}, 0);
    expect_all(Cauchy{2.5, 0}, 2.5);
    expect_all(Gumbel{2.5, 0}, 2.5);
    expect_all(Laplace{2.5, 0}, 2.5);
    expect_all(Logistic{2.5, 0}, 2.5);
}

TYPED_TEST(Conventions, TrialsAreOneMoreThanFailures) {
    const auto expect_one_more = [](const auto& failures, const auto& trials) {
        auto expected = TestFixture::template values_of<std::int64_t>(failures);
        for (std::int64_t& each : expected) {
            ++each;
        }
        EXPECT_EQ(TestFixture::template values_of<std::int64_t>(trials), expected);
    };
    for (const double p : {1.0, 0.999, 0.3, 1e-3, 1e-17}) {
        expect_one_more(Geometric{p}, Geometric{p, 1});
    }
    expect_one_more(by_inversion(Geometric{0.3}), by_inversion(Geometric{0.3, 1}));
    EXPECT_TRUE(test::refuses<std::int64_t>(Geometric{0.5, 2}, "low must be 0 or 1"));
}

TYPED_TEST(Conventions, AParetoFromZeroKeepsItsDigitsAtAnyShape) {
    const std::vector<double> u = TestFixture::values_of(Uniform{});
    for (const double shape : {0.5, 3.0, 1e7, 1e40}) {
        const auto x = TestFixture::values_of(by_inversion(Pareto{shape, 2, ParetoStart::zero}));
        for (std::size_t i = 0; i < u.size(); ++i) {
            const double due = 2 * std::expm1(-std::log(1 - u[i]) / shape);
            ASSERT_NEAR(x[i], due, 1e-10 * due);
        }
    }
}

} // namespace
