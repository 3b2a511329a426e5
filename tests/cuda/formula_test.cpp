// Formulas on a back end, against the CPU.
#include "backend.hpp"
#include "support/parts.hpp"

namespace {

using namespace lanerng;
using detail::Access;
using detail::OutputType;
using test::failure_of;

class Formulas : public test::OnBackend {
protected:
    /// Both give the same samples, or the same error, which it returns.
    template <class T = double, class Source>
    std::string compare_samples(Source cpu, const Formula& formula, std::size_t count) {
        const std::unique_ptr<Gpu> gpu = open();
        Source own = cpu;
        std::vector<T> expected(count);
        std::vector<T> found;
        const std::string error = failure_of([&] {
            found = made_on<T>(*gpu, count, [&](T* out) {
                fill_on(*gpu, *Access::state(own), request_for(formula, detail::output_type_of<T>),
                        out, count);
            });
        });
        EXPECT_EQ(error, failure_of([&] { cpu.fill(expected, formula); }));
        EXPECT_TRUE(!error.empty() || found == expected);
        std::vector<double> next[] = {std::vector<double>(12), std::vector<double>(12)};
        cpu.fill(next[0], Uniform{});
        own.fill(next[1], Uniform{});
        EXPECT_EQ(next[0], next[1]);
        return error;
    }

    /// The same for an estimate. make(options) gives the problem.
    template <class Make> std::string compare_estimates(IntegrationMethod method, Make make) {
        const std::unique_ptr<Gpu> gpu = open();
        const IntegrationOptions options{.samples = 5002, .method = method, .allow_doubtful = true};
        Generator cpu{chance.word()};
        Generator own = cpu;
        Estimate found;
        Estimate expected;
        const std::string error = failure_of(
            [&] { found = integrate_on(*gpu, Access::state(own), make(options), options); });
        EXPECT_EQ(error, failure_of([&] {
                      expected = detail::integrate(Access::state(cpu), make(options), options);
                  }));
        EXPECT_EQ(found.values, expected.values);
        EXPECT_EQ(found.covariance, expected.covariance);
        EXPECT_TRUE(!error.empty() || found.save() == expected.save());
        EXPECT_TRUE(own == cpu);
        return error;
    }

    std::string compare_means(IntegrationMethod method, const Formula& formula) {
        return compare_estimates(method, [&](const IntegrationOptions& options) {
            return detail::problem_of(formula.detail_record(0), options);
        });
    }

    static constexpr IntegrationMethod methods[] = {
        IntegrationMethod::plain, IntegrationMethod::antithetic, IntegrationMethod::sobol};
};

INSTANTIATE_TEST_SUITE_P(Host, Formulas, testing::Values(false));
INSTANTIATE_TEST_SUITE_P(Device, Formulas, testing::Values(true));

/// It keeps so many values alive across draws that have addresses of their own.
Formula crowded(int values) {
    return Formula([values](Draws& rng) {
        std::vector<Real> kept;
        kept.reserve(values);
        for (int k = 0; k < values; ++k) {
            kept.push_back(k % 3 == 0   ? rng.draw(Normal{1, 2})
                           : k % 3 == 1 ? rng.draw(Exponential{}) * kept.back()
                                        : rng.draw<Uniform>(kept.back(), kept.back() + 1));
        }
        Real sum = rng.draw<Poisson>(min(abs(kept.back()), 9));
        sum += rng.draw(Discrete({1, 2, 3})) * rng.draw(Geometric{0.3});
        for (const Real& each : kept) {
            sum = sum * 0.5 + each;
        }
        return std::array{sum, kept[0] * sum, Real(3)};
    });
}

TEST_P(Formulas, SamplesAreTheCpusFromEverySourceAndWithManyLiveValues) {
    for (const int values : {2, 23, 70}) {
        const Formula formula = crowded(values);
        EXPECT_EQ(compare_samples(Generator{1}, formula, 3 * 300), "");
        EXPECT_EQ(compare_samples<float>(test::seeded(2), formula, 3 * 5), "");
        EXPECT_EQ(compare_samples(Generator{3}.substreams(2, 6), formula, 3 * 6 * 40), "");
        EXPECT_EQ(compare_samples(Keyed(4).at(std::vector{9, 1, 5}, 2), formula, 3 * 3 * 70), "");
    }
}

TEST_P(Formulas, APartIsThatSliceOfTheWhole) {
    const Formula formula([](Draws& rng) { return rng.draw(Normal{}) + rng.draw(Uniform{}); });
    for (int round = 0; round < 6; ++round) {
        const std::unique_ptr<Gpu> gpu = open();
        const test::Part part(chance);
        Generator cpu{7};
        Generator own = cpu;
        std::vector<double> whole(part.whole);
        cpu.fill(whole, formula);
        const auto found = made_on<double>(*gpu, part.places.size(), [&](double* out) {
            fill_part_on(*gpu, *Access::state(own), request_for(formula, OutputType::float64),
                         part.slices, out, part.places.size());
        });
        for (std::size_t i = 0; i < found.size(); ++i) {
            ASSERT_EQ(found[i], whole[part.places[i]]);
        }
        EXPECT_TRUE(own == cpu);
    }
}

TEST_P(Formulas, HostMemoryIsFilledInParts) {
    detail::Staging staging(open(), 1000);
    Generator own{1};
    std::vector<double> found(3 * 200);
    std::vector<double> expected(found.size());
    staging.fill(*Access::state(own), request_for(crowded(2), OutputType::float64), found.data(),
                 found.size());
    Generator{1}.fill(expected, crowded(2));
    EXPECT_TRUE(found == expected);
}

/// Each goes wrong in about one sample of 600.
std::vector<std::pair<Formula, const char*>> faulty_formulas() {
    const auto rare = [](Draws& rng) { return rng.draw(Uniform{}) - 1.0 / 600; };
    return {{Formula([=](Draws& rng) { return sqrt(rare(rng)); }), "NaN"},
            {Formula([=](Draws& rng) { return rng.draw<Normal>(0, rare(rng)); }), "stddev must"},
            {Formula([=](Draws& rng) { return rng.draw<Poisson>(rare(rng)); }), "mean must"}};
}

TEST_P(Formulas, AFailureHasTheCpusMessage) {
    for (const auto& [formula, cause] : faulty_formulas()) {
        EXPECT_THAT(compare_samples(Generator{5}, formula, 9000), testing::HasSubstr(cause));
        EXPECT_THAT(compare_samples(Generator{5}.substreams(0, 4), formula, 9000),
                    testing::HasSubstr(cause));
        for (const IntegrationMethod method : methods) {
            EXPECT_THAT(compare_means(method, formula), testing::HasSubstr(cause));
        }
    }
    const Formula huge([](Draws& rng) { return exp(rng.draw(Normal{0, 50})); });
    EXPECT_THAT(compare_samples<float>(Generator{5}, huge, 900), testing::HasSubstr("fit f32"));
    Generator rng{1};
    const detail::Problem problem = detail::problem_of(huge.detail_record(0), {});
    EXPECT_REFUSED(
        integrate_on(*open(), Access::state(rng), problem, {.method = IntegrationMethod::vegas}),
        "plain or antithetic");
}

TEST_P(Formulas, EstimatesAreTheCpusToTheLastBit) {
    const Formula of_point([](Real x, Real y, Real z, Real w) {
        return std::array{x * exp(-y - z * z), 1e-200 * x / (1 + w * w)};
    });
    const std::vector<Variate> variates{Poisson{3}, Exponential{},
                                        MultivariateNormal({1, 2}, {2, 1, 1, 2})};
    const Box box{{-1, 0, -HUGE_VAL, 0}, {2, HUGE_VAL, HUGE_VAL, 1}};
    for (const IntegrationMethod method : methods) {
        EXPECT_EQ(compare_means(method, crowded(26)), "");
        for (const detail::Domain& domain : {detail::Domain(box), detail::Domain(variates)}) {
            EXPECT_EQ(compare_estimates(method,
                                        [&](const IntegrationOptions& options) {
                                            return detail::problem_for(of_point, domain,
                                                                       options.isa);
                                        }),
                      "");
        }
    }
}

} // namespace
