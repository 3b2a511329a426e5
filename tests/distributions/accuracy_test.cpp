// The formulas against MPFR. Each test prints the worst error that it met.
#include "support/exact.hpp"
#include "support/scripted.hpp"

#include <gtest/gtest.h>

#include <functional>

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

/// A Halved engine's floats, within the limits that the other engines' have above.
class AccuracyOfHalves : public testing::Test {
protected:
    AccuracyOfHalves() {
        for (const double u : test::searching_uniforms(18000, 2)) {
            words.push_back(static_cast<std::uint32_t>(u * 0x1p32));
        }
    }

    /// truth(i, value) is what value i should be.
    template <class D>
    void expect(const D& d, double floor, double limit,
                const std::function<Exact(std::size_t, float)>& truth) {
        const std::vector<float> values = test::from_words<float>(d, words);
        double worst = 0;
        for (std::size_t i = 0; i < values.size(); ++i) {
            worst = std::max(worst, test::ulps(values[i], truth(i, values[i]), floor));
        }
        std::printf("%s: worst error %.2f ULP\n", detail::Spec<D>::name, worst);
        EXPECT_LE(worst, limit) << detail::Spec<D>::name;
    }

    [[nodiscard]] Exact p(std::size_t i) const { return test::uniform_of(words[i]); }
    [[nodiscard]] Exact q(std::size_t i) const { return 1 - test::uniform_of(words[i]); }

    [[nodiscard]] Exact box_muller(std::size_t i) const {
        const std::size_t first = i - i % 2;
        const Exact angle =
            Exact::pi() * (static_cast<std::int32_t>(words[first + 1] << 1) * 0x1p-33);
        return sqrt(log(p(first)) * -2) * (words[first] % 2 == 0 ? 1 : -1) *
               (words[first + 1] >> 31 == i % 2 ? cos(angle) : sin(angle));
    }

    std::vector<std::uint32_t> words;
};

#define EXPECT_FORMULA(distribution, formula, floor, limit)                                        \
    expect(distribution, floor, limit,                                                             \
           [&](std::size_t i, [[maybe_unused]] float x) { return formula; })

TEST_F(AccuracyOfHalves, ValuesOfOneDraw) {
    const Normal inversion{.method = NormalMethod::inversion};
    const auto laplace = [](double u) {
        return u < 0.5 ? log(Exact(2 * u)) : log(Exact(2 - 2 * u)) * -1;
    };
    EXPECT_FORMULA(Exponential{}, log(q(i)) * -1, 0, 2);
    EXPECT_FORMULA(Normal{}, box_muller(i), 1, 4);
    EXPECT_FORMULA(inversion, test::normal_quantile(p(i).rounded(), x), 1, 4);
    EXPECT_FORMULA(Cauchy{}, tan(Exact::pi() * (p(i) - 0.5)), 0, 4);
    EXPECT_FORMULA(Laplace{}, laplace((words[i] + 0.5) * 0x1p-32), 0, 2);
    EXPECT_FORMULA(Logistic{}, log(p(i) / q(i)), 1, 2);
    EXPECT_FORMULA(Gumbel{}, log(log(p(i)) * -1) * -1, 1, 3);
    EXPECT_FORMULA(Rayleigh{}, sqrt(log(q(i)) * -2), 0, 2);
    EXPECT_FORMULA(Weibull{2}, sqrt(log(q(i)) * -1), 0, 32);
    EXPECT_FORMULA(Pareto{2}, pow(q(i), -0.5), 0, 32);
    EXPECT_FORMULA(Power{3}, pow(p(i), Exact(1) / 3), 0, 32);
    EXPECT_FORMULA(Lognormal{}, exp(box_muller(i)), 0, 48);
}

/// The doubles are checked by their fits. The floats must accept the same attempts, and be near.
TEST_F(AccuracyOfHalves, GammasAndBetasAreTheDoublesOfTheSameUniforms) {
    std::mt19937 bits(3);
    std::ranges::generate(words, std::ref(bits));
    std::vector<double> u(words.size());
    std::ranges::transform(words, u.begin(), test::uniform_of);
    const auto compare = [&](const auto& d, double floor) {
        const std::vector<double> wide = from_uniforms<double>(d, u);
        EXPECT_FORMULA(d, Exact(wide.at(i)), floor, 48);
    };
    for (const double shape : {0.3, 0.5, 1.0, 2.5, 100.0}) {
        compare(Gamma{shape}, shape < 2 ? 0.01 : 0);
    }
    for (const Beta d : {Beta{2, 5}, {1, 1}, {16, 16}, {0.5, 0.5}, {0.3, 31}, {31, 0.999}}) {
        compare(d, 1e-4);
    }
}

} // namespace
