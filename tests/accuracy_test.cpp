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
    void compare(std::size_t i, const Exact& truth, double float_floor = 0) {
        worst_wide_ = std::max(worst_wide_, test::ulps(wide.at(i), truth));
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

} // namespace
