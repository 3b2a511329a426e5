// The multinomial, Dirichlet and multivariate hypergeometric. A sum of some of their coordinates
// has a known law, which tests the dependence as well as the margins.
#include "support/fit.hpp"
#include "support/helpers.hpp"

#include <numeric>

namespace {

using namespace lanerng;
using namespace test;

/// cdf_for(chosen) is the law of the sum of the coordinates whose bits are set.
template <class E, class D, class CdfFor>
void expect_sums_fit_on(const D& d, double total, CdfFor cdf_for) {
    using T = typename detail::Spec<D>::Value;
    const std::size_t n = d.dimensions();
    const std::vector<T> all = values<T>(seeded<E>(n), d, n * (fit_count + 20000));
    for (const unsigned chosen : {1U, 2U, 5U, 1U << (n - 1), (1U << n) - 1}) {
        std::vector<double> sums(fit_count + 20000);
        for (std::size_t i = 0; i < all.size(); ++i) {
            sums[i / n] += (chosen >> (i % n) & 1) != 0 ? static_cast<double>(all[i]) : 0;
        }
        if (chosen + 1 == 1U << n) {
            EXPECT_NEAR(std::ranges::min(sums), total, 1e-15);
            EXPECT_NEAR(std::ranges::max(sums), total, 1e-15);
            continue;
        }
        const std::vector<double> pilot(sums.begin() + fit_count, sums.end());
        sums.resize(fit_count);
        EXPECT_GT(p_value(pilot, sums, cdf_for(chosen)), 1e-5) << total << ", " << chosen;
    }
}

template <class D, class CdfFor> void expect_sums_fit(const D& d, double total, CdfFor cdf_for) {
    expect_sums_fit_on<Mrg32k3a>(d, total, cdf_for);
    expect_sums_fit_on<Xoshiro256x8>(d, total, cdf_for);
}

template <class T> T sum_of(const std::vector<T>& items, unsigned chosen = ~0U) {
    T sum = 0;
    for (std::size_t j = 0; j < items.size(); ++j) {
        sum += (chosen >> j & 1) != 0 ? items[j] : 0;
    }
    return sum;
}

TEST(VectorFit, Multinomial) {
    const std::vector<double> weights = {6, 1, 2, 1};
    for (const double trials :
         {5.0, 149.0, 600.0, 1e9}) { // At 600, lanes use both methods at once.
        expect_sums_fit(Multinomial(static_cast<std::int64_t>(trials), weights), trials,
                        [&](unsigned chosen) {
                            return cdf_of(bm::binomial(trials, sum_of(weights, chosen) / 10));
                        });
    }
}

TEST(VectorFit, Dirichlet) {
    for (const std::vector<double>& alpha :
         {std::vector{1.0, 2.5, 1.0, 4e4}, {0.2, 0.99, 3, 0.5}}) {
        expect_sums_fit(Dirichlet(alpha), 1, [&](unsigned chosen) {
            return cdf_of(bm::beta_distribution(sum_of(alpha, chosen), sum_of(alpha, ~chosen)));
        });
    }
}

TEST(VectorFit, MultivariateHypergeometric) {
    const std::vector<std::int64_t> colors = {6000, 1000, 2000, 1000};
    for (const unsigned sample : {7U, 600U, 5000U, 9990U}) {
        expect_sums_fit(
            MultivariateHypergeometric(colors, sample), sample, [&](unsigned chosen) -> Cdf {
                const bm::hypergeometric law(static_cast<unsigned>(sum_of(colors, chosen)), sample,
                                             10000);
                return [law](double k) { return bm::cdf(law, static_cast<unsigned>(k)); };
            });
    }
}

TEST(Vectors, DegenerateParametersGiveTheirConstants) {
    auto rng = seeded(1);
    EXPECT_THAT(rng.draw(Multinomial(9, {0, 2, 0})), testing::ElementsAre(0, 9, 0));
    EXPECT_THAT(rng.draw(Multinomial(0, {1, 2})), testing::ElementsAre(0, 0));
    EXPECT_THAT(rng.draw(Dirichlet{0, 1e-300, 0}), testing::ElementsAre(0, 1, 0));
    EXPECT_THAT(rng.draw(MultivariateHypergeometric({0, 3, 4, 0}, 7)),
                testing::ElementsAre(0, 3, 4, 0));
    const auto corners = values(rng, Dirichlet{1e-300, 3e-300}, 40000);
    EXPECT_THAT(corners, testing::Each(testing::AnyOf(0, 1)));
    double firsts = 0;
    for (std::size_t i = 0; i < corners.size(); i += 2) {
        firsts += corners[i];
    }
    EXPECT_NEAR(firsts, 5000, 250);
}

TEST(Vectors, ThreadsColumnsAndGreatLengthChangeNoBit) {
    const Multinomial d(500, {1, 2, 3});
    EXPECT_EQ(values<int>(seeded(1), d, 600000, {.threads = 3}), values<int>(seeded(1), d, 600000));
    std::vector<int> rows(3 * 50 * 7);
    seeded(1).substreams(2, 7).fill(rows, d);
    expect_columns(rows, 7, seeded(1), 2, d);
    const auto many =
        values<int>(seeded(2), Multinomial(100000, std::vector(70000, 1.0)), 5 * 70000);
    EXPECT_EQ(std::accumulate(many.end() - 70000, many.end(), 0), 100000);
}

TEST(Vectors, OneLongVectorIsTheFirstOfMany) {
    const auto check = [](const auto& d) {
        using T = typename detail::Spec<std::remove_cvref_t<decltype(d)>>::Value;
        for (const Isa isa : supported_isas()) {
            std::vector<T> many(32 * d.dimensions());
            std::vector<T> one(d.dimensions());
            test::seeded(6).fill(many, d, {.isa = isa});
            auto rng = test::seeded(6);
            for (auto next = many.begin(); next != many.end(); next += std::ssize(one)) {
                rng.fill(one, d, {.isa = isa});
                ASSERT_TRUE(std::equal(one.begin(), one.end(), next));
            }
        }
    };
    for (const std::size_t length : {16, 17, 333}) {
        std::vector<double> weights(length);
        test::seeded(length).fill(weights, Lognormal{0, 4});
        weights[3] = weights.back() = 0;
        check(Dirichlet(weights));
        for (const std::int64_t trials : {0, 1, 40, 100'000}) {
            check(Multinomial(trials, weights));
        }
        std::ranges::for_each(weights, [](double& alpha) { alpha += 1; });
        check(Dirichlet(weights));
    }
}

TEST(Vectors, BadParametersAreNamed) {
    EXPECT_REFUSED(Multinomial(-1, {1}), "trials must be from 0");
    EXPECT_REFUSED(Multinomial(1, {1, NAN}), "each weight");
    EXPECT_REFUSED(Multinomial(1, {}), "the number of coordinates");
    EXPECT_REFUSED((Dirichlet{0, 0}), "some alpha");
    EXPECT_REFUSED(MultivariateHypergeometric({1, 2}, 4), "sample must be");
    EXPECT_REFUSED(seeded(1).draw<int>(Multinomial(1LL << 31, {1, 1})), "fits i32");
}

} // namespace
