// The classic engines against std, GSL, Java and the textbook.
#include "support/helpers.hpp"

#include <lanerng/classic.hpp>

#include <gsl/gsl_rng.h>

#include <cmath>
#include <cstring>

namespace {

using namespace lanerng;
using namespace lanerng::classic;
using detail::i64;
using detail::u64;
using testing::ElementsAre;

static_assert(std::uniform_random_bit_generator<Lcg> &&
              std::uniform_random_bit_generator<LaggedFibonacci> &&
              std::uniform_random_bit_generator<Quadratic> &&
              std::uniform_random_bit_generator<ExplicitInversive> &&
              std::uniform_random_bit_generator<Xor<Tausworthe, MultipleRecursive>>);

template <class E> std::vector<u64> steps(E engine, std::size_t count) {
    std::vector<u64> out(count);
    std::ranges::generate(out, [&] { return engine.step(); });
    return out;
}

template <class Next> std::vector<u64> outputs(Next next) {
    std::vector<u64> out(10000);
    std::ranges::generate(out, std::move(next));
    return out;
}

struct Gsl {
    std::shared_ptr<gsl_rng> rng;

    Gsl(const gsl_rng_type* type, unsigned long seed) : rng(gsl_rng_alloc(type), gsl_rng_free) {
        gsl_rng_set(rng.get(), seed);
    }
    u64 operator()() const { return gsl_rng_get(rng.get()); }
    std::vector<u64> next(std::size_t count) const {
        std::vector<u64> words(count);
        std::ranges::generate(words, *this);
        return words;
    }
};

TEST(Lcg, GivesTheSmallSequencesOfTheTextbook) {
    EXPECT_THAT(steps(Lcg(7, 0, 11), 10), ElementsAre(7, 5, 2, 3, 10, 4, 6, 9, 8, 1));
    EXPECT_THAT(steps(Lcg(6, 0, 11), 10), ElementsAre(6, 3, 7, 9, 10, 5, 8, 4, 2, 1));
    EXPECT_THAT(steps(Lcg(3, 0, 31), 6), ElementsAre(3, 9, 27, 19, 26, 16));
    EXPECT_THAT(steps(Lcg::spreadsheet(), 2),
                ElementsAre(711327, 153794)); // 0.5, 0.711327, 0.153794
}

TEST(Lcg, PresetsMatchStdAndGsl) {
    EXPECT_EQ(steps(Lcg::randu(12345), 10000), outputs(Gsl(gsl_rng_randu, 12345)));
    EXPECT_EQ(steps(Lcg::imsl(12345), 10000), outputs(std::minstd_rand0(12345)));
    EXPECT_EQ(steps(Lcg::simscript(1973272912), 100000).back(), 281629770);
    EXPECT_EQ(steps(Lcg::lehmer_1951(), 10000),
              outputs(std::linear_congruential_engine<u64, 23, 0, 100000001>()));
    constexpr u64 a = 6364136223846793005;
    EXPECT_EQ(steps(Lcg(a, 7, two_to_the_64), 10000),
              outputs(std::linear_congruential_engine<u64, a, 7, 0>()));
    // From Python's integers, since the engine of libc++ 16 overflows with this modulus.
    EXPECT_EQ(steps(Lcg(a, 7, UINT64_MAX - 58), 10000).back(), 8381972399562323379U);
}

TEST(Lcg, MatchesJavaUtilRandom) {
    // nextInt() of OpenJDK 17's new Random(42): the first three, and the millionth.
    Lcg engine = Lcg::java(42);
    for (const std::int32_t expected : {-1170105035, 234785527, -1360544799}) {
        EXPECT_EQ(static_cast<std::int32_t>(engine.step() >> 16), expected);
    }
    engine.discard(999996);
    EXPECT_EQ(static_cast<std::int32_t>(engine.step() >> 16), 1472853450);
}

TEST(Schrage, SplitsTheModulusAndNeverOverflows) {
    constexpr Schrage split(48271, 2147483647);
    EXPECT_EQ(split.q, 44488);
    EXPECT_EQ(split.r, 3399);
    const Schrage widest(3037000499, INT64_MAX - 5928526806);
    std::mt19937_64 bits;
    for (int i = 0; i < 10000; ++i) {
        for (const Schrage& each : {split, widest}) {
            const auto x = static_cast<i64>(bits() % static_cast<u64>(each.m));
            ASSERT_EQ(each.times(x), static_cast<i64>(static_cast<Wide>(x) * each.a % each.m));
        }
    }
    EXPECT_REFUSED(Schrage(630360016, 2147483647), "m mod a below m div a");
}

TEST(Classic, RecurrencesContinueGslsSequences) {
    const Gsl mrg(gsl_rng_mrg, 7);
    const MultipleRecursive ours({107374182, 0, 0, 0, 104480}, 2147483647, mrg.next(5));
    EXPECT_EQ(steps(ours, 10000), outputs(mrg));
    EXPECT_EQ(steps(Quadratic(1, 1, 0, Wide{1} << 32, 6), 10000), outputs(Gsl(gsl_rng_coveyou, 6)));

    // ran3 subtracts: x[k] = x[k - 55] - x[k - 24]. Read backwards, that adds at lags 31 and 55.
    std::vector<u64> backwards = outputs(Gsl(gsl_rng_ran3, 7));
    std::ranges::reverse(backwards);
    EXPECT_EQ(
        steps(LaggedFibonacci(31, 1000000000, {backwards.begin(), backwards.begin() + 55}), 9945),
        std::vector(backwards.begin() + 55, backwards.end()));
}

TEST(Tausworthe, MatchesGsl) {
    const Gsl gsl(gsl_rng_taus2, 7);
    unsigned long words[3];
    std::memcpy(words, gsl_rng_state(gsl.rng.get()), sizeof words);
    const auto low = [&](int i) { return static_cast<std::uint32_t>(words[i]); };
    EXPECT_EQ(outputs(Tausworthe({low(0), low(1), low(2)})), outputs(gsl));
}

TEST(ExplicitInversive, GivesTheInverses) {
    EXPECT_THAT(steps(ExplicitInversive(1, 0, 7), 8), ElementsAre(1, 4, 5, 2, 3, 6, 0, 1));
    ExplicitInversive engine(7, 3, UINT64_MAX - 58);
    engine.discard(999999999999);
    EXPECT_TRUE(Wide{engine.step()} * 7000000000003 % (UINT64_MAX - 58) == 1);
}

TEST(Xor, CombinesTheLeadingBits) {
    Xor both(std::mt19937(1), Lcg::randu());
    std::mt19937 first(1);
    Lcg second = Lcg::randu();
    EXPECT_EQ(outputs([&] { return both() >> 32; }),
              outputs([&] { return first() ^ second.step() << 1; }));
}

TEST(Classic, RefusesBadParameters) {
    EXPECT_REFUSED(Lcg(1, 0, 1), "modulus must be from 2");
    EXPECT_REFUSED(Lcg(11, 0, 11), "a must be below the modulus");
    EXPECT_REFUSED(Lcg(7, 0, 11, 0), "the state must be above 0");
    EXPECT_REFUSED(MultipleRecursive({1, 2}, 11, {0, 0}), "some state word");
    EXPECT_REFUSED(MultipleRecursive({1, 2}, 11, {1}), "number of state words");
    EXPECT_REFUSED(LaggedFibonacci(2, 11, {1, 1}), "short lag");
    EXPECT_REFUSED(ExplicitInversive(1, 0, 3215031751),
                   "prime"); // Passes for the bases 2, 3, 5 and 7.
    EXPECT_REFUSED(Tausworthe({2, 7, 16}), "at least 2, 8 and 16");
}

TEST(Feed, AnLcgGivesWhatTheVectorisedLehmerDoes) {
    Lcg engine = Lcg::imsl(5);
    Feed feed(engine);
    Generator rng{Lehmer::from_state(5, 16807)};
    const auto compare = [&](auto type, const auto& d) {
        for (const std::size_t count : {3U, 4U, 1U, 5001U}) {
            std::vector<decltype(type)> fed(count);
            auto direct = fed;
            feed.fill(fed, d);
            rng.fill(direct, d);
            ASSERT_EQ(fed, direct);
            ASSERT_EQ(engine.state(), rng.engine().state());
        }
    };
    compare(0.0, Normal{});
    compare(0.0F, Normal{.method = NormalMethod::box_muller});
    compare(0.0, Normal{.method = NormalMethod::polar});
    compare(0.0, Beta{0.5, 2});
    compare(0, Poisson{50});
}

TEST(Feed, TakesAnyStandardGeneratorAndKeepsInsideTheUnitInterval) {
    std::mt19937 twister;
    std::vector<double> u(1);
    Feed(twister).fill(u, Uniform{});
    EXPECT_EQ(u[0], (3499211612 + 0.5) / 4294967296); // The standard's first output.
    Lcg counter(1, 1, 4, 2);
    u.resize(3);
    Feed(counter).fill(u, Uniform{});
    EXPECT_THAT(u, ElementsAre(0.75, 0.125, 0.25));
    Lcg top(1, 1, two_to_the_64, UINT64_MAX - 1);
    Feed(top).fill(u, Uniform{});
    EXPECT_THAT(u, ElementsAre(1 - 0x1p-53, 0x1p-53, 0x1p-53));
}

TEST(Feed, IntegersAreUnbiasedFromANarrowGenerator) {
    std::independent_bits_engine<std::mt19937, 3, unsigned> narrow;
    std::vector<i64> out(100000);
    Feed(narrow).fill(out, Integers{0, 2999999999});
    EXPECT_NEAR(test::mean_of(out), 1.5e9, 4 * 3e9 / std::sqrt(12e5));
}

TEST(Feed, AnEngineThatIsAlwaysRejectedEndsInAnError) {
    Lcg stuck(1, 0, 100, 99);
    EXPECT_TRUE(test::fails<std::runtime_error>(
        [&] { Feed(stuck).fill(test::scratch<double>(9), StudentT{3}); }, "too short"));
}

} // namespace
