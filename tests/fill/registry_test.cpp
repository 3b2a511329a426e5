#include "support/helpers.hpp"

#include <lanerng/detail/registry.hpp>

namespace {

using namespace lanerng;
using namespace lanerng::detail;

template <class T = double>
std::vector<T> values_of(const RuntimeDistribution& d, std::size_t count) {
    Piece piece = Piece::root(engine_named("mrg32k3a").from_seed(1));
    std::vector<T> out(count);
    fill(piece, d.request(output_type_of<T>), out.data(), count, {});
    return out;
}

TEST(Registry, ADistributionSetByNameEqualsTheTypedOne) {
    const DistributionInfo& info = *find_distribution("binomial");
    RuntimeDistribution binomial(info);
    binomial.set(info.parameters[0], 30.0);
    binomial.set(info.parameters[1], 0.25);
    EXPECT_EQ(values_of<i64>(binomial, 9),
              test::values<i64>(test::seeded(1), Binomial{30, 0.25}, 9));
    EXPECT_REFUSED(binomial.set(info.parameters[0], 2.5), "trials must be a whole number");

    const RuntimeDistribution pairs(*find_distribution("multivariate-normal"),
                                    {{1, 2}, {2, 1, 1, 2}});
    EXPECT_EQ(values_of(pairs, 8),
              test::values(test::seeded(1), MultivariateNormal({1, 2}, {2, 1, 1, 2}), 8));
    EXPECT_REFUSED(RuntimeDistribution(*find_distribution("discrete")), "needs its weights");
    EXPECT_EQ(find_distribution("gauss"), nullptr);
}

TEST(Registry, EveryEngineGoesThroughItsWordsUnchanged) {
    for (const EngineInfo& info : all_engines()) {
        AnyEngine engine = info.from_seed(7);
        engine.jump(LongCount{12345});
        EXPECT_TRUE(engine_named(info.name).from_words(words_of(engine)) == engine) << info.name;
        EXPECT_REFUSED(static_cast<void>(info.from_words({})), "the number of state words");
    }
    EXPECT_REFUSED(engine_named("mt"), "got 'mt'");
}

struct Unfinished {
    static Unfinished from_seed(u64 /*seed*/) { return {}; }
    bool operator==(const Unfinished&) const = default;
};
struct OnlyAName {
    static constexpr const char* name = "unfinished";
};
static_assert(HasEngineTraits<Lehmer> && !HasEngineTraits<Unfinished, OnlyAName>);

// A generator holds its own engine, and no room for a larger one.
static_assert(sizeof(Generator<Lehmer>) < sizeof(Generator<Mrg32k3a>));

} // namespace
