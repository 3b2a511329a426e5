#include "support/cases.hpp"
#include "support/helpers.hpp"

#include <array>
#include <cmath>
#include <span>

namespace {

using namespace lanerng;
using test::seeded;
using test::three_normals;
using test::values;

TEST(MultivariateNormal, IsTheMeanPlusTheCholeskyFactorTimesNormals) {
    const std::vector<double> z =
        values(seeded(1), Normal{.method = NormalMethod::inversion}, 9003);
    const std::vector<double> x = values(seeded(1), three_normals(), z.size());
    for (std::size_t i = 0; i < z.size(); i += 3) {
        ASSERT_NEAR(x[i], 1 + 2 * z[i], 1e-14);
        ASSERT_NEAR(x[i + 1], -2 + z[i] + 3 * z[i + 1], 1e-14);
        ASSERT_NEAR(x[i + 2], 3 - z[i] + 0.5 * z[i + 1] + z[i + 2], 1e-14);
    }
}

TEST(MultivariateNormal, CutsThreadsAndInstructionSetsChangeNoBit) {
    auto one_by_one = seeded(2);
    const std::vector<double> whole = values(one_by_one, three_normals(), 900000);
    for (const Isa isa : supported_isas()) {
        EXPECT_TRUE(values(seeded(2), three_normals(), whole.size(), {.threads = 3, .isa = isa}) ==
                    whole);
    }
    for (auto at = whole.begin(); at != whole.begin() + 300; at += 6) {
        EXPECT_EQ(one_by_one.draw(three_normals()), std::vector(at, at + 3));
        EXPECT_EQ(one_by_one.draw<float>(three_normals()), std::vector<float>(at + 3, at + 6));
    }
}

TEST(MultivariateNormal, EachColumnIsItsSubstream) {
    // The last is too large for one pass through the scratch memory.
    for (const auto [columns, rows] : {std::array<std::size_t, 2>{1, 33}, {37, 90}, {300, 3600}}) {
        auto paths = seeded(5).substreams(2, columns);
        std::vector<float> out(columns * rows);
        paths.fill(std::span(out).first(3 * columns), three_normals());
        paths.fill(std::span(out).subspan(3 * columns), three_normals());
        test::expect_columns(out, columns, seeded(5), 2, three_normals());
    }
    auto paths = seeded<Lehmer>(5).substreams(0, 4);
    paths.discard(99996);
    const auto before = paths;
    EXPECT_REFUSED(paths.fill(test::scratch<double>(6), three_normals()),
                   "for each of 4 columns, got 6");
    EXPECT_EXHAUSTED(paths.fill(test::scratch<double>(24), three_normals()), "only 4 left");
    EXPECT_TRUE(paths == before);
}

TEST(MultivariateNormal, TakesSingularAndBadlyScaledCovariances) {
    // Forty variables of rank five, one of them constant, with scales from 1e-10 to 1e9.
    constexpr std::size_t n = 40;
    constexpr std::size_t count = 50000;
    const std::vector<double> loads = values(seeded(3), Normal{}, 5 * n);
    const auto scale = [](std::size_t i) {
        return i == 7 ? 0 : std::pow(10.0, static_cast<double>(i % 20) - 10);
    };
    std::vector<double> covariance(n * n);
    for (std::size_t i = 0; i < n * n * 5; ++i) {
        const std::size_t row = i / 5 / n;
        const std::size_t column = i / 5 % n;
        covariance[i / 5] +=
            scale(row) * loads[row * 5 + i % 5] * scale(column) * loads[column * 5 + i % 5];
    }
    const std::vector<double> x =
        values(seeded(4), MultivariateNormal(std::vector(n, 0.0), covariance), n * count);
    for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            double sum = 0;
            for (std::size_t row = 0; row < count; ++row) {
                sum += x[row * n + i] * x[row * n + j];
            }
            const double unit = std::sqrt(covariance[i * n + i] * covariance[j * n + j]);
            ASSERT_NEAR(sum / count, covariance[i * n + j], 5 * unit * std::sqrt(2.0 / count));
        }
    }
}

TEST(MultivariateNormal, RefusesWhatIsNotACovariance) {
    const auto make = [](std::size_t n, const std::vector<double>& covariance) {
        return MultivariateNormal(std::vector(n, 0.0), covariance);
    };
    EXPECT_REFUSED(make(2, {1, 2, 2, 1}), "positive semi-definite");
    EXPECT_REFUSED(make(2, {0, 1, 1, 0}), "positive semi-definite");
    EXPECT_REFUSED(make(1, {-1e-300}), "positive semi-definite");
    EXPECT_REFUSED(make(3, {1, 0.9, -0.9, 0.9, 1, 0.9, -0.9, 0.9, 1}), "negative variance");
    EXPECT_REFUSED(make(2, {1, 1 + 1e-6, 1 + 1e-6, 1}), "positive semi-definite");
    EXPECT_REFUSED(make(2, {1e-20, 2e-20, 2e-20, 1e-20}), "positive semi-definite");
    EXPECT_REFUSED(make(3, {1e12, 0, 0, 0, 1, 2, 0, 2, 1}), "positive semi-definite");
    EXPECT_REFUSED(make(2, {1, 0, 0, -1e-9}), "entry (1, 1) is -1e-09");
    EXPECT_REFUSED(make(2, {1, 0.5, 0.4, 1}), "symmetric");
    EXPECT_REFUSED(make(2, {1, NAN, NAN, 1}), "entry (0, 1) is nan");
    EXPECT_REFUSED(make(2, {1, 0, 1}), "2 by 2, got 3");
    EXPECT_REFUSED(make(0, {}), "from 1 to 4096");
    EXPECT_REFUSED(values(seeded(1), three_normals(), 10), "whole vectors of 3 values, got 10");
    EXPECT_REFUSED(values<float>(seeded(1), make(1, {1e80}), 1), "range of f32");
    EXPECT_EXHAUSTED(values(seeded(1).segment(0, 5), three_normals(), 6), "only 5 left");
}

} // namespace
