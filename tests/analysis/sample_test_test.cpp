// The tests of samples. tests/cli/test_check.py compares their statistics with SciPy's.
#include "support/cases.hpp"
#include "support/helpers.hpp"

#include <lanerng/analysis/sample_test.hpp>

#include <cmath>

namespace {

using namespace lanerng;
using analysis::law_of;
using analysis::SampleReport;
using test::seeded;
using test::values;

template <class T> SampleReport judge(const analysis::Law& law, const std::vector<T>& sample) {
    analysis::SampleTest test(law, std::is_same_v<T, float> ? 24 : 53);
    test.add(std::vector<long double>(sample.begin(), sample.end()));
    return test.report();
}

std::vector<std::string> failures(const SampleReport& report) {
    std::vector<std::string> names;
    for (const analysis::TestResult& test : report.tests) {
        if (test.rejects) {
            names.push_back(test.name);
        }
    }
    return names;
}

TEST(SampleTest, AcceptsEveryDistributionOfOursInBothTypes) {
    std::uint64_t seed = 0;
    test::for_each_case([&]<class D>(const std::string& name, const D& d) {
        const analysis::Law law = law_of(d);
        const SampleReport report = judge(law, values<test::Wide<D>>(seeded(++seed), d, 50000));
        EXPECT_THAT(failures(report), testing::IsEmpty()) << name;
        if (std::isfinite(law.variance)) {
            EXPECT_NEAR(report.mean, law.mean, 5 * std::sqrt(law.variance / 50000)) << name;
            EXPECT_NEAR(report.variance / law.variance, 1, 0.3) << name;
        }
        if (test::applies(name, detail::EngineTraits<Mrg32k3a>::draws(), 4)) {
            EXPECT_THAT(failures(judge(law, values<test::Narrow<D>>(seeded(++seed), d, 50000))),
                        testing::IsEmpty())
                << name;
        }
    });
}

TEST(SampleTest, RejectsFewerThanOneGoodSampleInAThousandWithEvenPValues) {
    constexpr int rounds = 5000;
    int rejected = 0;
    std::vector<double> small(16);
    for (int seed = 0; seed < rounds; ++seed) {
        const std::size_t count = seed % 3 == 0 ? 300 : 2000;
        const SampleReport report =
            seed % 2 == 0
                ? judge(law_of(Exponential{}), values(seeded(seed), Exponential{}, count))
                : judge(law_of(Bernoulli{0.1}), values<int>(seeded(seed), Bernoulli{0.1}, count));
        rejected += report.rejected ? 1 : 0;
        for (std::size_t i = 0; i < small.size(); ++i) {
            small[i] += report.tests.at(i).p_value < 0.05 ? 1.0 / rounds : 0;
        }
    }
    EXPECT_LE(rejected, rounds / 1000);
    EXPECT_THAT(small, testing::Each(testing::DoubleNear(0.05, 0.014)));
}

TEST(SampleTest, EachTestCatchesItsOwnFault) {
    using testing::Contains;
    const std::vector<double> good = values(seeded(1), Normal{}, 60000);
    const auto after = [&](auto change) {
        std::vector<double> x = good;
        for (std::size_t i = 0; i < x.size(); ++i) {
            x[i] = change(i);
        }
        return failures(judge(law_of(Normal{}), x));
    };
    EXPECT_THAT(after([&](auto i) { return good[i] + 0.04; }),
                testing::IsSupersetOf({"mean", "Kolmogorov-Smirnov"}));
    EXPECT_THAT(after([&](auto i) { return good[i] * 1.03; }), Contains("variance"));
    EXPECT_THAT(after([&](auto i) { return i == 77 ? 7.5 : good[i]; }),
                testing::ElementsAre("extremes"));
    EXPECT_THAT(after([&](auto i) { return std::round(good[i] * 50) / 50; }),
                Contains("chi-square"));
    EXPECT_THAT(after([&](auto i) { return i % 40 == 9 ? good[i - 5] : good[i]; }),
                Contains("lag 5"));
    EXPECT_THAT(
        after([&](auto i) { return i % 30 == 9 ? (good[i - 1] + good[i + 1]) / 2 : good[i]; }),
        Contains("runs up and down"));
    EXPECT_THAT(
        after([&](auto i) { return i % 2 == 1 ? std::copysign(good[i - 1], good[i]) : good[i]; }),
        Contains("serial pairs"));
    EXPECT_THAT(after([&](auto i) {
                    return i % 3 == 2 ? std::copysign(good[i], good[i - 1] * good[i - 2]) : good[i];
                }),
                testing::ElementsAre("serial triples"));
}

TEST(SampleTest, OneImpossibleValueRejectsAndIsNamed) {
    const Discrete gapped({1, 2, 4}, {1, 1, 1});
    for (const double bad : {0.0, 1.5, 3.0, 5.0}) {
        const std::vector<int> drawn = values<int>(seeded(2), gapped, 1000);
        std::vector<double> sample(drawn.begin(), drawn.end());
        sample[499] = bad;
        const SampleReport report = judge(law_of(gapped), sample);
        EXPECT_TRUE(report.rejected);
        EXPECT_THAT(report.tests[2].detail, testing::HasSubstr("value 500")) << bad;
    }
    EXPECT_REFUSED(judge(law_of(Normal{}), std::vector<double>(99)), "at least 100");
    EXPECT_REFUSED(judge(law_of(Normal{}), std::vector<double>{0, NAN}), "value 2 is NaN");
}

} // namespace
