// Formulas against plain scalar code, and their mistakes.
#include "support/cases.hpp"

#include <gmock/gmock.h>

#include <bit>
#include <cfenv>
#include <cmath>
#include <random>

namespace {

using namespace lanerng;
using detail::Op;
using detail::u64;
using testing::HasSubstr;
using Values = std::vector<double>;

template <class Error = std::invalid_argument> auto fails_with(const std::string& words) {
    return testing::ThrowsMessage<Error>(HasSubstr(words));
}

bool are_same(double a, double b) {
    return std::bit_cast<u64>(a) == std::bit_cast<u64>(b) || (std::isnan(a) && std::isnan(b));
}

Values samples_of(const Formula& formula, std::size_t count, FillOptions options = {}) {
    Values out(count);
    Generator{7}.fill(out, formula, options);
    return out;
}

/// The exact operations by the standard library. The others have their own tests, so here they come
/// from one value at a time.
double plainly(Op op, double a, double b, double c) {
    const auto extreme = [&](bool is_least) {
        const bool a_is_less = a < b || (a == b && std::signbit(a));
        return std::isnan(a) || std::isnan(b) ? NAN : a_is_less == is_least ? a : b;
    };
    const std::map<Op, double> exact{{Op::settle, a},
                                     {Op::add, a + b},
                                     {Op::subtract, a - b},
                                     {Op::multiply, a * b},
                                     {Op::divide, a / b},
                                     {Op::negate, -a},
                                     {Op::abs, std::abs(a)},
                                     {Op::sqrt, std::sqrt(a)},
                                     {Op::floor, std::floor(a)},
                                     {Op::fma, std::fma(a, b, c)},
                                     {Op::min, extreme(true)},
                                     {Op::max, extreme(false)},
                                     {Op::less, a < b},
                                     {Op::less_equal, a <= b},
                                     {Op::equal, a == b},
                                     {Op::not_equal, a != b},
                                     {Op::both, a != 0 && b != 0},
                                     {Op::either, a != 0 || b != 0},
                                     {Op::where, a != 0 ? b : c}};
    double value = exact.contains(op) ? exact.at(op) : 0;
    if (op == Op::pow) {
        const std::span<const double> x[] = {{&a, 1}, {&b, 1}};
        Formula([](Real p, Real q) { return pow(p, q); })(x, {&value, 1}, {.isa = Isa::scalar});
    } else if (!exact.contains(op)) {
        value = detail::apply(op, a, b, c).value();
    }
    return value;
}

/// An address of a sample, as docs/formulas.md places it.
Generator<Halved<Philox4x32>> address_of(const double* u, std::uint32_t address) {
    const auto word = [&](int k) { return static_cast<std::uint32_t>(u[k] * 0x1p32); };
    return Generator{Halved(Philox4x32::from_state(
        {0x756c6173, 0x666f726d, word(0) & 0xffff0000U, word(1) + address, word(2), word(3)}))};
}

template <class D> double standard_draw(const double* u, std::uint32_t number, D d) {
    auto rng = address_of(u, (1U << 31) + number / 2);
    rng.discard(number % 2);
    return rng.draw(d);
}

struct RandomStep {
    std::size_t kind; ///< An operation, or from operation_count on, a constant or a draw.
    std::size_t operands[3];
    double constant;
};

/// It runs on doubles, or on stand-ins. The results are the last value and four others.
template <class T, class Apply, class Draw>
std::vector<T> run_steps(const std::vector<RandomStep>& steps, Apply apply, Draw draw) {
    std::vector<T> values;
    values.reserve(steps.size());
    for (const auto& [kind, at, constant] : steps) {
        values.push_back(
            kind < detail::operation_count
                ? apply(static_cast<Op>(kind), values[at[0]], values[at[1]], values[at[2]])
            : kind == detail::operation_count ? T(constant)
                                              : draw(kind - detail::operation_count, values));
    }
    std::vector<T> results;
    for (std::size_t k = 0; k < 5; ++k) { // A NaN would be an error.
        const T& x = values[(values.size() - 1) * (5 - k) / 5];
        results.push_back(apply(Op::where, apply(Op::equal, x, x, x), x, T(-77)));
    }
    return results;
}

std::vector<RandomStep> random_steps(std::mt19937_64& bits) {
    std::vector<RandomStep> steps;
    for (std::size_t i = 0, length = 3 + bits() % 120; i < length; ++i) {
        const auto earlier = [&] {
            return i == 0 ? 0 : i - 1 - bits() % std::min<u64>(i, 1 << bits() % 7);
        };
        const std::size_t kind = i < 2 || bits() % 3 == 0 ? detail::operation_count + bits() % 6
                                 : bits() % 2 == 0        ? 1 + bits() % 3
                                                          : bits() % detail::operation_count;
        steps.push_back(
            {kind, {earlier(), earlier(), earlier()}, static_cast<double>(bits() % 64) / 7 - 4});
        if (kind == static_cast<std::size_t>(Op::pow)) {
            steps.back().operands[1] = 0; // Some constant exponents become products.
        }
    }
    steps[0].kind = detail::operation_count + 1;
    return steps;
}

Formula formula_of_steps(const std::vector<RandomStep>& steps) {
    return Formula([&steps](Draws& rng) {
        return run_steps<Real>(steps, detail::apply,
                               [&](std::size_t kind, const std::vector<Real>& made) {
                                   return kind == 1   ? rng.draw(Normal{})
                                          : kind == 2 ? rng.draw(Uniform{})
                                          : kind == 3 ? rng.draw(Exponential{})
                                          : kind == 4 ? rng.draw(Gamma{0.7, 2})
                                                      : rng.draw<Poisson>(abs(made[0]) * 20);
                               });
    });
}

/// The results of the sample whose four uniforms are at u.
Values plain_sample(const std::vector<RandomStep>& steps, const double* u) {
    std::uint32_t standard = 0;
    std::uint32_t own = 0;
    return run_steps<double>(steps, plainly, [&](std::size_t kind, const Values& made) {
        return kind == 1   ? standard_draw(u, standard++, Normal{})
               : kind == 2 ? standard_draw(u, standard++, Uniform{})
               : kind == 3 ? standard_draw(u, standard++, Exponential{})
               : kind == 4 ? address_of(u, own++).draw(Gamma{0.7, 2})
                           : static_cast<double>(
                                 address_of(u, own++).draw(Poisson{std::abs(made[0]) * 20}));
    });
}

TEST(Formula, RandomTapesGiveWhatAScalarLoopDoes) {
    std::mt19937_64 bits(38);
    for (int trial = 0; trial < 60; ++trial) {
        const std::vector<RandomStep> steps = random_steps(bits);
        const Formula formula = formula_of_steps(steps);
        const std::size_t count = 1 + bits() % (trial % 10 == 0 ? 1100 : 40);
        Values seeds(4 * count);
        Generator{7}.fill(seeds, Uniform{});
        Values expected;
        for (const double* u = seeds.data(); expected.size() < 5 * count; u += 4) {
            std::ranges::copy(plain_sample(steps, u), std::back_inserter(expected));
        }
        for (const Isa isa : supported_isas()) {
            EXPECT_TRUE(std::ranges::equal(samples_of(formula, 5 * count, {.isa = isa}), expected,
                                           are_same))
                << "trial " << trial << " on " << isa_name(isa);
        }
    }
}

TEST(Formula, EveryDistributionIsWhatItsAddressGives) {
    constexpr std::size_t count = 600;
    Values seeds(4 * count);
    Generator{7}.fill(seeds, Uniform{});
    test::for_each_case([&]<class D>(const std::string& name, const D& d) {
        const Values found = samples_of(Formula([&](Draws& rng) { return rng.draw(d); }), count);
        bool is_standard = detail::TypeList<Uniform, Exponential, Lognormal, Bernoulli>::has<D>;
        if constexpr (std::same_as<D, Normal>) {
            is_standard = d.method == NormalMethod::automatic;
        }
        for (std::size_t i = 0; i < count && name != "bernoulli(0.3)"; ++i) {
            const auto value =
                static_cast<double>(address_of(&seeds[4 * i], is_standard ? 1U << 31 : 0).draw(d));
            ASSERT_NEAR(found[i], value, is_standard ? 1e-15 * std::abs(value) : 0)
                << name << ' ' << i;
        }
    });
}

const Formula walk([](Draws& rng) {
    Real x = rng.draw(Gamma{2, 1});
    for (int t = 0; t < 7; ++t) {
        x += rng.draw<Normal>(0, 1 + abs(x) / 8);
    }
    return x;
});

TEST(Formula, CutsPartsAndThreadsChangeNoBit) {
    const Values whole = samples_of(walk, 30000);
    EXPECT_EQ(samples_of(walk, 30000, {.threads = 3}), whole);
    Generator rng{7};
    Values cut(30000);
    rng.fill(std::span(cut).first(777), walk);
    cut[777] = rng.draw(walk);
    rng.fill(std::span(cut).subspan(778), walk);
    EXPECT_EQ(cut, whole);

    Generator other{7};
    Values part(std::size_t{3} * 50);
    other.fill_part(part, walk, {{100, 10, 40, 10}, {300, 5, 55}});
    for (std::size_t i = 0; i < part.size(); ++i) {
        ASSERT_EQ(part[i], whole[(10 + i / 50 * 10) * 300 + 5 + i % 50]);
    }
    EXPECT_EQ(other, rng);
    std::vector<float> narrow(100);
    Generator{7}.fill(narrow, walk);
    EXPECT_EQ(narrow[99], static_cast<float>(whole[99]));
}

TEST(Formula, IdsAndSubstreamsGoOnAsTheirOwnGeneratorsWould) {
    const Keyed noise{5};
    Values rows(6);
    noise.at(std::vector{9, 4, 2}, 1).fill(rows, walk);
    KeyedGenerator second = noise.at(4, 1);
    Values own(2);
    second.fill(own, walk);
    EXPECT_EQ(own, (Values{rows[1], rows[4]}));
    Generator<Mrg32k3a>{3}.substreams(0, 3).fill(rows, walk);
    Generator<Mrg32k3a>{3}.substream(2).fill(own, walk);
    EXPECT_EQ(own, (Values{rows[2], rows[5]}));
}

TEST(Formula, TheDrawsOfOneStatementGoFromLeftToRight) {
    const Formula joined([](Draws& rng) {
        return rng.draw(Normal{}) * 2 -
               rng.draw<Normal>(rng.draw(Uniform{}) / rng.draw(Uniform{}), 1) *
                   rng.draw(Exponential{});
    });
    const Formula apart([](Draws& rng) {
        const Real a = rng.draw(Normal{});
        const Real b = rng.draw(Uniform{});
        const Real c = rng.draw(Uniform{});
        const Real d = rng.draw<Normal>(b / c, 1);
        const Real e = rng.draw(Exponential{});
        return a * 2 - d * e;
    });
    EXPECT_EQ(samples_of(joined, 50), samples_of(apart, 50));
}

TEST(Formula, ARejectionMovesNoOtherDraw) {
    const auto last_of = [](double shape) {
        return samples_of(Formula([=](Draws& rng) {
                              const Real first = rng.draw(Gamma{shape, 1});
                              return first * 0 + rng.draw(Normal{}) + rng.draw(Beta{2, 3});
                          }),
                          2000);
    };
    EXPECT_EQ(last_of(0.3), last_of(40));
}

TEST(Formula, ItSeesItsCapturesAtEachUse) {
    double shift = 1;
    const Formula moved([&](Real x) { return x + shift; });
    Values y{1, 2};
    moved(y, y);
    shift = 10;
    moved(y, y);
    EXPECT_EQ(y, (Values{12, 13}));
}

TEST(Formula, TheCallersRoundingChangesNothing) {
    const Values usual = samples_of(walk, 100);
    const double third = (Real(1) / 3).value();
    std::fesetround(FE_UPWARD);
    const Values upward = samples_of(walk, 100);
    const double again = (Real(1) / 3).value();
    std::fesetround(FE_TONEAREST);
    EXPECT_EQ(upward, usual);
    EXPECT_EQ(again, third);
}

TEST(Formula, EveryMethodFindsAKnownMean) {
    const Formula formula([](Draws& rng) {
        const Real rate = rng.draw(Gamma{3, 0.5});
        const Real wait = rng.draw<Exponential>(rate);
        const Real scaled = rng.draw<Weibull>(1, wait);
        return std::array{scaled, exp(rng.draw(Normal{0, 0.5})),
                          rng.draw<Bernoulli>(rng.draw(Beta{1, 3}))};
    });
    const double truth[] = {1.5, std::exp(0.125), 0.25};
    for (const int method : {0, 1, 2, 3}) {
        IntegrationOptions options{.samples = 1 << 17,
                                   .method = static_cast<IntegrationMethod>(method)};
        Generator rng{11};
        const Estimate found = expectation(rng, formula, options);
        for (std::size_t j = 0; j < 3; ++j) {
            EXPECT_NEAR(found.values[j], truth[j], 4 * found.standard_errors[j]) << method;
        }
        options.threads = 3;
        rng = Generator{11};
        EXPECT_EQ(expectation(rng, formula, options).values, found.values);
    }
}

TEST(Formula, ThePlainMethodAveragesTheSamplesOfAFill) {
    Generator rng{7};
    const Values samples = samples_of(walk, 5000);
    EXPECT_NEAR(expectation(rng, walk, {.samples = 5000}).value,
                std::accumulate(samples.begin(), samples.end(), 0.0) / 5000, 1e-13);
    Generator after{7};
    after.discard(std::uint64_t{4} * 5000);
    EXPECT_EQ(rng, after);
}

TEST(Formula, OfCoordinatesItEqualsTheSameArithmeticByHand) {
    const Formula formula([](std::span<const Real> x) { return x[0] * x[1] / (1 + x[0]); });
    const auto by_hand = [](std::span<const double> x) { return x[0] * x[1] / (1 + x[0]); };
    const IntegrationOptions options{.samples = 50000, .method = IntegrationMethod::vegas};
    Generator a{1};
    Generator b{1};
    const Box box{{0, 1}, {2, 3}};
    const Estimate found = integrate(a, formula, box, options);
    EXPECT_EQ(found.value, integrate(b, by_hand, box, options).value);
    EXPECT_EQ(VegasGrid(found.save(), box).events(a, formula, 300).points,
              found.grid().events(b, by_hand, 300).points);
    EXPECT_EQ(expectation(a, formula, {Gamma{2, 1}, Normal{}}).value,
              expectation(b, by_hand, {Gamma{2, 1}, Normal{}}).value);
}

TEST(Formula, ItServesAsADensityAndAsAQuantile) {
    const Density density(Formula([](Real x) { return exp(-x); }), 0, HUGE_VAL);
    EXPECT_NEAR(density.quantile(0.5), std::log(2), 1e-9);
    Values x(1000);
    Values u(1000);
    Generator{1}.fill(x, inverse_transform(Formula([](Real a) { return -log1p(-a); })));
    Generator{1}.fill(u, Uniform{});
    for (std::size_t i = 0; i < x.size(); ++i) {
        ASSERT_NEAR(x[i], -std::log1p(-u[i]), 5e-16 * x[i]);
    }
}

TEST(Formula, ACheckpointGoesOnWithItsOwnFormulaAlone) {
    const auto above = [](double level) {
        return Formula(
            [=](Draws& rng) { return rng.draw(Normal{}) + (rng.draw(Normal{}) > level); });
    };
    for (const int number : {0, 1, 2, 3}) {
        const auto method = static_cast<IntegrationMethod>(number);
        Generator rng{2};
        const std::string saved =
            expectation(rng, above(6),
                        {.samples = 1 << 15, .method = method, .allow_doubtful = true})
                .save();
        const IntegrationOptions on{
            .samples = 1 << 16, .method = method, .resume = saved, .allow_doubtful = true};
        EXPECT_THAT([&] { expectation(rng, above(6.000001), on); }, fails_with("another formula"));
        Generator fresh{2};
        EXPECT_EQ(expectation(rng, above(6), on).value,
                  expectation(fresh, above(6),
                              {.samples = 1 << 16, .method = method, .allow_doubtful = true})
                      .value);
    }
}

TEST(Formula, MassThatNoSampleMetIsAnError) {
    Generator rng{1};
    const Formula hidden([](Draws& own) {
        const Real u = own.draw(Uniform{});
        return u + 1e10 * exp(-1e10 * u);
    });
    EXPECT_THROW(expectation(rng, hidden), DoubtfulEstimate);
    const Formula rare([](Draws& own) { return own.draw(Normal{}) > 6; });
    EXPECT_THROW(expectation(rng, rare), DoubtfulEstimate);
}

TEST(Formula, AFailureNamesItsSampleAndLeavesTheGenerator) {
    const Values z = samples_of(Formula([](Draws& rng) { return rng.draw(Normal{}); }), 100000);
    const auto first =
        std::to_string(std::ranges::find_if(z, [](double x) { return x < -3.6; }) - z.begin());
    const Formula root([](Draws& rng) { return sqrt(3.6 + rng.draw(Normal{})); });
    const Formula count([](Draws& rng) { return rng.draw<Poisson>(3.6 + rng.draw(Normal{})); });
    const Formula wide([](Draws& rng) { return rng.draw<Normal>(0, 3.6 + rng.draw(Normal{})); });
    Generator rng{7};
    Values out(z.size());
    EXPECT_THAT([&] { rng.fill(out, root, {2}); },
                fails_with("sample " + first + ": the result is NaN"));
    EXPECT_THAT([&] { rng.fill(out, count, {2}); },
                fails_with("sample " + first + ": poisson: mean"));
    EXPECT_THAT([&] { rng.fill(out, wide); }, fails_with("sample " + first + ": normal: stddev"));
    EXPECT_THAT([&] { expectation(rng, count, {.threads = 2}); },
                fails_with("sample " + first + ": poisson"));
    EXPECT_THAT([&] { expectation(rng, root); },
                fails_with<IntegrandError>("NaN at sample " + first));
    EXPECT_EQ(rng, Generator{7});
}

TEST(Formula, MistakesSayWhatToWrite) {
    const auto use = [](auto function) { return [=] { samples_of(Formula(function), 6); }; };
    Generator outside{1};
    EXPECT_THAT(use([&](Draws& rng) { return rng.draw(Normal{}) + outside.draw(Normal{}); }),
                fails_with("from the rng that the function is given"));
    std::optional<Real> kept;
    EXPECT_THAT(use([&](Draws& rng) { return *(kept = kept.value_or(0) + rng.draw(Normal{})); }),
                fails_with("kept from another recording"));
    EXPECT_THAT(use([](Draws& rng) { return rng.draw(Normal{}).value(); }), fails_with("where("));
    EXPECT_THAT(use([](Draws& rng) { return rng.draw(Gamma{-1}); }), fails_with("gamma: shape"));
    EXPECT_THAT(use([](Draws& rng) { return rng.draw<Binomial>(rng.draw(Uniform{}), 0.5); }),
                fails_with("whole number"));
    EXPECT_THAT(use([](Draws& rng) { return std::vector(4, rng.draw(Normal{})); }),
                fails_with("whole samples of 4"));
    EXPECT_THAT(use([](Real x) { return x; }), fails_with("must take a lanerng::Draws&"));
    const Formula gamma([](Draws& rng) { return rng.draw<Gamma>(1 + rng.draw(Uniform{}), 1); });
    EXPECT_THAT([&] { expectation(outside, gamma, {.method = IntegrationMethod::sobol}); },
                fails_with("gamma: its quantiles"));
}

TEST(Formula, ATapeMayHaveTwoToTheTwentyOperations) {
    int added = 0;
    const auto sum_of = [&](int count) {
        return Formula([&added, count](Draws& rng) {
            Real x = rng.draw(Bits{}) * 0;
            for (added = 0; added < count; ++added) {
                x += 1;
            }
            return x;
        });
    };
    EXPECT_EQ(samples_of(sum_of((1 << 20) - 2), 1)[0], (1 << 20) - 2);
    EXPECT_THAT([&] { samples_of(sum_of(1 << 30), 1); }, fails_with("more than 2^20 operations"));
    EXPECT_EQ(added, (1 << 20) - 2);
}

} // namespace
