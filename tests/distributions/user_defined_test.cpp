#include "support/helpers.hpp"

#include <cmath>
#include <span>

namespace {

using namespace lanerng;
using test::mean_of;
using test::seeded;
using test::values;

double beta_4_3(double x) { return 60 * x * x * x * (1 - x) * (1 - x); }

template <class D>
testing::AssertionResult fails(const D& d, std::size_t count, const std::string& part) {
    auto rng = seeded(1);
    const auto result = test::fails<std::domain_error>(
        [&] { rng.fill(test::scratch<double>(count), d, {.threads = 3}); }, part);
    return rng == seeded(1) ? result : testing::AssertionFailure() << "the generator moved";
}

TEST(InverseTransform, IsTheQuantileOfEachDraw) {
    const auto cube_root = inverse_transform([](double u) { return std::cbrt(u); });
    auto rng = seeded(1);
    const std::vector<double> u = values(rng, Uniform{}, 600001);
    const std::vector<double> wide = values(rng, cube_root, u.size(), {.threads = 2});
    const std::vector<float> narrow = values<float>(rng, cube_root, u.size());
    for (std::size_t i = 0; i < u.size(); ++i) {
        ASSERT_EQ(wide[i], std::cbrt(u[i]));
        ASSERT_EQ(narrow[i], static_cast<float>(wide[i]));
    }
    EXPECT_EQ(rng.draw(cube_root), wide[0]);
    EXPECT_EQ(rng.draw(Uniform{}), u[1]);
    EXPECT_TRUE(fails(inverse_transform([](double x) { return std::log(x - 0.5); }), 9,
                      "got nan at u = 0."));
}

TEST(InverseTransform, FillsSubstreamsAndSurvivesAThrowingQuantile) {
    const auto root = inverse_transform([](double u) { return std::sqrt(u); });
    const auto sometimes_nan = inverse_transform([](double u) { return std::sqrt(u - 1e-3); });
    for (const std::size_t columns : {3U, 64U, 700U}) {
        auto paths = seeded(4).substreams(9, columns);
        std::vector<double> out(columns * 50);
        paths.fill(std::span(out).first(columns), root);
        EXPECT_TRUE(test::fails<std::domain_error>(
            [&] { paths.fill(test::scratch<double>(columns * 5000), sometimes_nan); },
            "nan at u = "));
        paths.fill(std::span(out).subspan(columns), root, {.threads = 2});
        test::expect_columns(out, columns, seeded(4), 9, root);
        EXPECT_REFUSED(paths.fill(out, accept_reject(beta_4_3, Uniform{}, 3)),
                       "accept_reject rejects some draws");
    }
}

TEST(AcceptReject, IsTheTextbookLoop) {
    auto by_hand = seeded(2);
    auto rng = by_hand;
    const auto d = accept_reject(beta_4_3, Uniform{}, 2.0736);
    for (const std::size_t count : {1U, 7U, 0U, 3000U, 400000U}) {
        std::vector<double> expected;
        while (expected.size() < count) {
            const double u = by_hand.draw(Uniform{});
            if (const double y = by_hand.draw(Uniform{}); u <= beta_4_3(y) / 2.0736) {
                expected.push_back(y);
            }
        }
        std::vector<double> out(count);
        rng.fill(out, d, {.threads = 3});
        ASSERT_TRUE(out == expected && rng == by_hand);
    }
}

TEST(AcceptReject, RejectsAcceptsAndRejectsInTheWorkedExample) {
    const double u[] = {0.9501, 0.2311, 0.6068};
    const double y[] = {0.7621, 0.4565, 0.0185};
    for (std::size_t i = 0; i < 3; ++i) {
        // Lehmer's next state can be chosen, and the proposal always offers y.
        const auto next = static_cast<std::uint64_t>(u[i] * 2147483647);
        auto rng = Generator{Lehmer::from_state(next * 1899818559 % 2147483647)}.segment(0, 2);
        const auto d = accept_reject(
            beta_4_3, Proposal{[&](double) { return y[i]; }, [](double) { return 1.0; }}, 2.0736);
        if (i == 1) {
            EXPECT_EQ(rng.draw(d), 0.4565);
        } else {
            EXPECT_EXHAUSTED(rng.draw(d), "");
        }
    }
}

TEST(AcceptReject, KnowsEachProposalsDensity) {
    const auto expect_right = [](const auto& proposal, double bound) {
        auto rng = seeded(3).segment(0, 100000000);
        std::vector<double> out(500000);
        rng.fill(out, accept_reject([](double x) { return x > 0 && x < 1 ? beta_4_3(x) : 0; },
                                    proposal, bound));
        EXPECT_NEAR(mean_of(out), 4.0 / 7, 1e-3);
        EXPECT_NEAR(static_cast<double>(100000000 - rng.remaining()) / 1e6, bound, bound / 100);
    };
    expect_right(Uniform{-1, 2}, 6.3);
    expect_right(Exponential{0.7}, 4);
    expect_right(Normal{0.5, 0.3}, 2);
    expect_right(Cauchy{0.6, 0.3}, 2.5);
    expect_right(Laplace{0.6, 0.3}, 2.5);
}

TEST(AcceptReject, ReportsALowBoundABadDensityAndNoAcceptance) {
    EXPECT_TRUE(
        fails(accept_reject(beta_4_3, Uniform{}, 2), 100, "the bound must be at least 2.0"));
    EXPECT_TRUE(fails(accept_reject(beta_4_3, Uniform{}, 2.07359999), 3000000,
                      "the bound must be at least 2.07"));
    EXPECT_TRUE(fails(accept_reject(beta_4_3, Normal{}, 1e9), 100, "not negative"));
    for (const std::size_t count : {1U, 20000000U}) {
        EXPECT_TRUE(fails(accept_reject([](double) { return 0.0; }, Uniform{}, 1), count,
                          "none of ten million"));
    }
    EXPECT_REFUSED(accept_reject(beta_4_3, Uniform{}, 0), "bound must be positive");
    EXPECT_REFUSED(accept_reject(beta_4_3, Normal{0, -1}, 1), "stddev");
    EXPECT_REFUSED(accept_reject(beta_4_3, Uniform{1, 1}, 1), "above 0 for a proposal");
}

} // namespace
