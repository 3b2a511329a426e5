// The formulas against MPFR. Each test prints the worst error that it met.
#include "support/exact.hpp"
#include "support/scripted.hpp"

#include <gtest/gtest.h>

namespace {

using namespace lanerng;
using test::Exact;
using test::from_uniforms;

class Accuracy : public testing::Test {
protected:
    template <class D> void run(const D& d) {
        wide = from_uniforms<double>(d, u);
        narrow = from_uniforms<float>(d, u);
    }
    void compare(std::size_t i, const Exact& truth, double float_floor = 0, double floor = 0) {
        worst_wide_ = std::max(worst_wide_, test::ulps(wide.at(i), truth, floor));
        worst_narrow_ = std::max(worst_narrow_, test::ulps(narrow.at(i), truth, float_floor));
    }
    void expect_within(double wide_ulps, double narrow_ulps) const {
        std::printf("worst error: double %.2f ULP, float %.2f ULP\n", worst_wide_, worst_narrow_);
        EXPECT_LE(worst_wide_, wide_ulps);
        EXPECT_LE(worst_narrow_, narrow_ulps);
    }

    std::vector<double> u = test::searching_uniforms(200000, 1);
    std::vector<double> wide;
    std::vector<float> narrow;

private:
    double worst_wide_ = 0;
    double worst_narrow_ = 0;
};

TEST_F(Accuracy, Exponential) {
    run(Exponential{});
    for (std::size_t i = 0; i < u.size(); ++i) {
        compare(i, log(Exact(1 - u[i])) * -1);
    }
    expect_within(2, 2);
}

TEST_F(Accuracy, BoxMuller) {
    run(Normal{.method = NormalMethod::box_muller});
    for (std::size_t i = 0; i < u.size(); i += 2) {
        const Exact radius = sqrt(log(Exact(u[i])) * -2);
        const Exact angle = Exact::pi() * 2 * u[i + 1];
        const double turn = u[i + 1]; // MPFR's pi is rounded, so the zeros must be given.
        compare(i, turn == 0.25 || turn == 0.75 ? 0 : radius * cos(angle), 1);
        compare(i + 1, turn == 0.5 ? 0 : radius * sin(angle), 1);
    }
    expect_within(4, 4);
}

TEST_F(Accuracy, Polar) {
    run(Normal{.method = NormalMethod::polar});
    std::size_t made = 0;
    for (std::size_t i = 0; i < u.size(); i += 2) {
        const double v1 = 2 * u[i] - 1;
        const double v2 = 2 * u[i + 1] - 1;
        if (const double s = std::fma(v1, v1, v2 * v2); s > 0 && s < 1) {
            const Exact factor = sqrt(log(Exact(s)) * -2 / s);
            compare(made++, factor * v1, 1);
            compare(made++, factor * v2, 1);
        }
    }
    EXPECT_EQ(made, wide.size());
    expect_within(4, 1);
}

TEST_F(Accuracy, NormalQuantile) {
    u.resize(40000);
    run(Normal{.method = NormalMethod::inversion});
    for (std::size_t i = 0; i < u.size(); ++i) {
        compare(i, test::normal_quantile(u[i], narrow[i]), 1);
    }
    expect_within(8, 4);
}

/// Within `wide` and `narrow` ULP of the larger of the value and `floor`.
#define INVERSION_TEST(name, distribution, formula, floor, wide_ulps, narrow_ulps)                 \
    TEST_F(Accuracy, name) {                                                                       \
        u.resize(30000);                                                                           \
        run(distribution);                                                                         \
        for (std::size_t i = 0; i < u.size(); ++i) {                                               \
            const Exact p = u[i];                                                                  \
            [[maybe_unused]] const Exact q = 1 - u[i];                                             \
            compare(i, formula, floor, floor);                                                     \
        }                                                                                          \
        expect_within(wide_ulps, narrow_ulps);                                                     \
    }

INVERSION_TEST(Cauchy, Cauchy{}, tan(Exact::pi() * (p - 0.5)), 0, 4, 4)
INVERSION_TEST(Laplace, Laplace{}, u[i] < 0.5 ? log(p * 2) : log(q * 2) * -1, 0, 2, 2)
INVERSION_TEST(Logistic, Logistic{}, log(p / q), 1, 2, 2)
INVERSION_TEST(Gumbel, Gumbel{}, log(log(p) * -1) * -1, 1, 3, 3)
INVERSION_TEST(Rayleigh, Rayleigh{}, sqrt(log(q) * -2), 0, 2, 2)
INVERSION_TEST(Triangular, Triangular{}, u[i] < 0.5 ? sqrt(p / 2) : Exact(1) - sqrt(q / 2), 0, 2, 1)

// exp turns the rounding of its argument y into about |y| ULP, and |y| reaches 18 in these tails.
INVERSION_TEST(Weibull, Weibull{2}, sqrt(log(q) * -1), 0, 32, 32)
INVERSION_TEST(Pareto, Pareto{2}, pow(q, -0.5), 0, 32, 32)
INVERSION_TEST(Power, Power{3}, pow(p, Exact(1) / 3), 0, 32, 32)
INVERSION_TEST(Lognormal, Lognormal{}, exp(test::normal_quantile(u[i], std::log(wide[i]))), 0, 48,
               48)

TEST_F(Accuracy, TruncatedNormal) {
    u.resize(1500);
    const auto upper = [](const Exact& x) { return erfc(x / sqrt(Exact(2))) / 2; };
    const std::pair<double, double> intervals[] = {{-1, 3}, {0, 1e4}, {2, 2.5},   {-0.1, 30},
                                                   {8, 9},  {10, 11}, {1000, 1e4}};
    for (const auto& [low, high] : intervals) {
        for (const double side : {1.0, -1.0}) {
            run(side > 0 ? TruncatedNormal{0, 1, low, high} : TruncatedNormal{0, 1, -high, -low});
            const Exact beyond = upper(high);
            const Exact mass = upper(low) - beyond;
            for (std::size_t i = 0; i < u.size(); ++i) {
                const Exact x = side * wide[i];
                const Exact density = exp(x * x * -0.5) / sqrt(Exact::pi() * 2);
                const Exact wanted = beyond + mass * (side > 0 ? 1 - u[i] : u[i]);
                compare(i, (x + (upper(x) - wanted) / density) * side, 1,
                        1); // One step of Newton's.
            }
        }
    }
    expect_within(8, 1);
}

} // namespace
