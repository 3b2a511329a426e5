// Parameters and draws at which samplers are known to go wrong.
#include "support/cases.hpp"
#include "support/helpers.hpp"
#include "support/scripted.hpp"

#include <cfloat>

namespace {

using namespace lanerng;
using detail::i32;
using detail::i64;
using test::from_uniforms;
using test::mean_of;
using test::refuses;
using test::seeded;
using test::values;
using testing::AllOf;
using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::Ge;
using testing::Le;

/// Sets one real parameter, found by its place.
struct Setter {
    std::size_t place;
    double value;
    std::size_t seen = 0;

    template <class T> void optional(const char* /*name*/, T& member, const char* /*help*/) {
        if constexpr (std::is_same_v<T, double>) {
            member = seen++ == place ? value : member;
        }
    }
    template <class T> void required(const char* name, T& member, const char* help) {
        optional(name, member, help);
    }
    void alternative(auto... /*unused*/) {}
};

/// Either the distribution is refused, or no draw however rare gives a value out of range.
template <class T, class D>
void expect_refused_or_sound(const D& d, const std::vector<double>& u, bool must_refuse) {
    std::vector<T> out;
    if (test::fails([&] { out = from_uniforms<T>(d, u); }, " must be ")) {
        return;
    }
    EXPECT_FALSE(must_refuse);
    EXPECT_GT(out.size(), u.size() / 100);
    if constexpr (std::is_floating_point_v<T>) {
        EXPECT_TRUE(std::ranges::all_of(out, [](T x) { return std::isfinite(x); }));
    } else if constexpr (!std::is_same_v<D, Equilikely> && !std::is_same_v<D, Discrete>) {
        EXPECT_GE(*std::ranges::min_element(out), 0);
    }
}

TEST(EveryDistribution, AnyParameterIsRefusedOrGivesFiniteValuesAtAnyDraw) {
    const std::vector<double> u = test::searching_uniforms(6000, 2);
    test::for_each_case([&]<class D>(const std::string& name, const D& usual) {
        if (std::is_same_v<D, Integers> || std::is_same_v<D, Bits>) {
            return; // They read digits, which these draws are not.
        }
        for (const double size :
             {double{NAN}, HUGE_VAL, DBL_MAX, 1e306, 1e150, 1e38,   1e30,   1e16, 1e15,
              2e9,         1e6,      700.0,   80.0,  10.0,  1.0,    0.9,    0.42, 0.25,
              0.052,       1e-3,     1e-17,   1e-30, 1e-40, 1e-300, 1e-320, 0.0}) {
            for (std::size_t place = 0; place < 8; ++place) {
                std::conditional_t<std::is_base_of_v<detail::TableView, D>, const D&, D> d = usual;
                Setter setter{place / 2, place % 2 == 0 ? size : -size};
                if constexpr (!std::is_base_of_v<detail::TableView, D>) {
                    detail::Spec<D>::parameters(d, setter);
                }
                const bool was_set = setter.seen > setter.place;
                if (was_set || place == 0) {
                    SCOPED_TRACE(name + ": parameter " + std::to_string(setter.place) + " = " +
                                 testing::PrintToString(setter.value));
                    expect_refused_or_sound<test::Wide<D>>(d, u, was_set && std::isnan(size));
                    expect_refused_or_sound<test::Narrow<D>>(d, u, was_set && std::isnan(size));
                }
            }
        }
    });
}

TEST(EveryDistribution, RefusalsNameTheParameterAndItsRange) {
    EXPECT_TRUE(refuses<i64>(Poisson{NAN}, "poisson: mean must be in [0, 1e15], got nan"));
    EXPECT_TRUE(refuses<i64>(Poisson{1e306}, "got 1e+306"));
    EXPECT_TRUE(refuses<i64>(Poisson{1e16}, "got 1e+16"));
    EXPECT_TRUE(refuses<i32>(Poisson{2147400000}, "fits i32"));
    EXPECT_TRUE(refuses<i32>(Binomial{5000000000, 0.5}, "fits i32"));
    EXPECT_TRUE(refuses<i64>(Binomial{-1, 0.5}, "trials must be from 0"));
    EXPECT_TRUE(refuses<i32>(NegativeBinomial{1, 1e-9}, "fits i32"));
    EXPECT_TRUE(refuses(Gamma{-0.0, 1}, "gamma: shape must be"));
    EXPECT_TRUE(refuses(ChiSquare{-1}, "chi-square: df must be"));
    EXPECT_TRUE(refuses(Cauchy{0, -1}, "cauchy: scale must be 0, or positive"));
    EXPECT_TRUE(refuses<float>(Pareto{0.3, 1}, "to fit f32"));
    EXPECT_TRUE(refuses(Triangular{0, 2, 1}, "mode must be from low to high"));
    EXPECT_TRUE(refuses(TruncatedNormal{0, 1, 2, 1}, "high must be at least low"));
    EXPECT_TRUE((refuses<std::uint32_t, Lehmer>(Bits{}, "use mrg32k3a")));
    EXPECT_TRUE(refuses<i32>(Bits{}, "use u32"));
}

TEST(EveryDistribution, DegenerateParametersGiveTheConstant) {
    test::for_each_extreme([](const auto& rng) {
        EXPECT_THAT(values<i64>(rng, Poisson{0}, 50), Each(0));
        EXPECT_THAT(values<i64>(rng, Binomial{0, 0.4}, 50), Each(0));
        EXPECT_THAT(values<i64>(rng, Binomial{70, 0}, 50), Each(0));
        EXPECT_THAT(values<i64>(rng, Binomial{70, 1}, 50), Each(70));
        EXPECT_THAT(values<i64>(rng, NegativeBinomial{3, 1}, 50), Each(0));
        EXPECT_THAT(values<i64>(rng, Discrete{0, 0, 1e-320, 0}, 50), Each(2));
        EXPECT_THAT(values(rng, Triangular{2, 2, 2}, 50), Each(2));
        EXPECT_THAT(values(rng, TruncatedNormal{0, 1, 3, 3}, 50), Each(3));
        EXPECT_THAT(values(rng, Lognormal{0, 0}, 50), Each(1));
        EXPECT_THAT(values(rng, Empirical({4}, {1}), 50), Each(4));
    });
}

TEST(Binomial, ATinyProbabilityHasTheRightMean) {
    // 2.5e-6 a value, so 100 are due.
    EXPECT_NEAR(mean_of(values<i32>(seeded(1), Binomial{50000000000, 5e-17}, 40000000)) * 4e7, 100,
                40);
    EXPECT_THAT(from_uniforms<i64>(Binomial{50000000000, 5e-17}, {1 - 2.51e-6, 1 - 2.49e-6}),
                ElementsAre(0, 1));
}

TEST(Counts, TheSearchEndsInRangeAtTheLargestDraw) {
    const std::vector<double> u = {0x1p-53, 1 - 0x1p-53, 1 - 0x1p-32};
    for (const i64 trials : {1, 2, 7, 19, 1000}) {
        for (int i = 1; i < 1000; ++i) {
            const Binomial d{trials, i / 1000.0};
            EXPECT_THAT(from_uniforms<i64>(d, u), Each(AllOf(Ge(0), Le(trials))));
        }
    }
    for (int i = 1; i < 1000; ++i) {
        EXPECT_THAT(from_uniforms<i64>(Poisson{i / 100.0}, u), Each(AllOf(Ge(0), Le(50))));
    }
}

TEST(Poisson, TheLargestMeanIsAlsoItsVariance) {
    std::vector<double> squares;
    for (const i64 k : values<i64>(seeded(2), Poisson{1e15}, 1000000)) {
        squares.push_back(std::pow(static_cast<double>(k) - 1e15, 2));
    }
    EXPECT_NEAR(mean_of(squares) / 1e15, 1, 4 * std::sqrt(2e-6));
}

TEST(Poisson, TheHatCoversTheDistribution) {
    // If it does, then at the largest second draw no attempt is accepted.
    std::vector<double> u;
    for (int i = 1; i < 20000; ++i) {
        u.insert(u.end(), {i / 20000.0, 1 - 0x1p-53});
    }
    for (int step = 0; step < 900; ++step) {
        const double mean = 10 * std::pow(1.01, step);
        ASSERT_THAT(from_uniforms<i64>(Poisson{mean}, u), testing::IsEmpty()) << mean;
        ASSERT_THAT(from_uniforms<i64>(Binomial{static_cast<i64>(mean * 2.3), 0.46}, u),
                    testing::IsEmpty())
            << mean;
    }
}

TEST(SmallShapes, GiveNoNanAndTheRightMean) {
    const std::vector<double> beta = values(seeded(3), Beta{1e-3, 1e-3}, 1000000);
    EXPECT_TRUE(std::ranges::all_of(beta, [](double x) { return x >= 0 && x <= 1; }));
    EXPECT_NEAR(mean_of(beta), 0.5, 4 * 0.5e-3);
    EXPECT_NEAR(mean_of(values<float>(seeded(3), Beta{1e-200, 3e-200}, 1000000)), 0.25,
                4 * 0.44e-3);
    EXPECT_NEAR(mean_of(values(seeded(3), Gamma{1e-3}, 4000000)), 1e-3, 4 * std::sqrt(1e-3 / 4e6));
}

TEST(TruncatedNormal, AFarTailIsInRangeWithTheRightMean) {
    for (const double side : {1.0, -1.0}) {
        const TruncatedNormal d{.low = std::min(10 * side, 11 * side),
                                .high = std::max(10 * side, 11 * side)};
        const std::vector<double> sample = values(seeded(4), d, 1000000);
        EXPECT_GE(*std::ranges::min_element(sample), d.low);
        EXPECT_LE(*std::ranges::max_element(sample), d.high);
        EXPECT_NEAR(mean_of(sample), side * 10.098068374933, 4e-4); // SciPy's truncnorm.
    }
}

TEST(Power, ShapeThreeIsTheCubeRoot) {
    EXPECT_THAT(from_uniforms<double>(Power{3}, {0.125, 0.729}),
                ElementsAre(DoubleNear(0.5, 1e-15), DoubleNear(0.9, 1e-15)));
}

TEST(Empirical, InterpolatesTheNewspaperTable) {
    const std::vector<double> x = {10, 30, 70, 100, 130};
    for (const Empirical& d :
         {Empirical(x, {10, 25, 45, 15, 5}, Interpolation::linear),
          Empirical::from_cumulative(x, {0.10, 0.35, 0.80, 0.95, 1}, Interpolation::linear)}) {
        std::vector<double> demand =
            from_uniforms<double>(d, {0.96, 0.25, 0.60, 0.80, 0.55, 0.90, 0.45, 0.05});
        EXPECT_NEAR(demand[0], 106, 1e-12);
        std::ranges::transform(demand, demand.begin(),
                               [](double each) { return std::round(each); });
        EXPECT_THAT(demand, ElementsAre(106, 22, 52, 70, 48, 90, 39, 10));
    }
}

TEST(Tables, BadOnesAreRefused) {
    EXPECT_REFUSED(Discrete(std::vector<double>()), "from 1 to 4194304, got 0");
    EXPECT_REFUSED(Discrete(std::vector<double>(4194305, 1)), "got 4194305");
    EXPECT_REFUSED((Discrete{1, -2}), "weight 1 must be finite and not negative, got -2");
    EXPECT_REFUSED((Discrete{1, NAN}), "got nan");
    EXPECT_REFUSED((Discrete{0, 0}), "some weight must be above 0");
    EXPECT_REFUSED(Discrete({1, 2, 3}, {1, 2}), "each of the 3 values");
    EXPECT_TRUE(refuses<i32>(Discrete({1, 5000000000}, {1, 1}), "within the range of i32"));
    EXPECT_TRUE(refuses<i64>(Discrete(), "at least 1"));
    EXPECT_REFUSED(Empirical({1, 2, 3}, {1, 1, 1}), "choose the interpolation");
    EXPECT_REFUSED(Empirical({1, 3, 2}, {1, 1, 1}),
                   "value 2 must be finite, and at least the one before");
    EXPECT_REFUSED(Empirical::from_cumulative({1, 2}, {0.6, 0.5}), "cumulative frequency 1");
    EXPECT_NEAR(mean_of(values<i64>(seeded(5), Discrete{DBL_MAX, DBL_MAX}, 10000)), 0.5, 0.02);
}

TEST(Bits, AreTheIntegersOfAWholeWord) {
    EXPECT_THAT(values<std::uint32_t>(Generator<Mrg32k3a>(Mrg32k3a{}), Bits{}, 3),
                ElementsAre(545508614, 1327943825, 951893239));
}

} // namespace
