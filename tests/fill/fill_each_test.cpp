#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <lanerng/detail/registry.hpp>

#include <cmath>
#include <cstring>

namespace {

using namespace lanerng;
using test::seeded;

test::Chance parameter_chance(21);

double between(double low, double high) {
    return low + (high - low) * static_cast<double>(parameter_chance.word() >> 11) * 0x1p-53;
}
double across(double low, double high) { return std::exp(between(std::log(low), std::log(high))); }
std::int64_t whole(unsigned bits) {
    return static_cast<std::int64_t>(parameter_chance.length(bits));
}

template <class T, class E, class D> void expect_loop_of_draws(const std::vector<D>& list) {
    auto start = seeded<E>(parameter_chance.word());
    start.draw(Normal{.method = NormalMethod::box_muller}); // A pair is open.
    auto looped = start;
    std::vector<T> expected(list.size());
    std::ranges::transform(list, expected.begin(),
                           [&](const D& d) { return looped.template draw<T>(d); });
    for (const Isa isa : supported_isas()) {
        auto rng = start;
        std::vector<T> found(list.size());
        rng.fill_each(found, [&](std::size_t i) { return list[i]; }, {.isa = isa});
        ASSERT_EQ(std::memcmp(found.data(), expected.data(), sizeof(T) * list.size()), 0)
            << detail::Spec<D>::name << " on " << detail::EngineTraits<E>::name << ", "
            << sizeof(T);
        ASSERT_TRUE(rng == looped) << detail::Spec<D>::name;
    }
}

template <class Make> void expect_loop_of_draws(Make make) {
    using D = decltype(make());
    using Wide = typename detail::Spec<D>::Value;
    using Narrow = std::conditional_t<std::is_floating_point_v<Wide>, float, int>;
    for (const std::size_t count : {1, 9, 1153, 5001}) {
        std::vector<D> list;
        std::generate_n(std::back_inserter(list), count, make);
        expect_loop_of_draws<Wide, Mrg32k3a>(list);
        expect_loop_of_draws<Narrow, Mrg32k3a>(list);
        expect_loop_of_draws<Wide, Xoshiro256x8>(list);
        expect_loop_of_draws<Narrow, Xoshiro256x8>(list);
        expect_loop_of_draws<Wide, Lehmer>(list);
        expect_loop_of_draws<Narrow, Halved<Philox4x32>>(list);
        expect_loop_of_draws<Wide, DefaultEngine>(list);
    }
}

TEST(FillEach, ScaledDistributionsGiveTheBitsOfALoopOfDraws) {
    for (const auto method : {NormalMethod::automatic, NormalMethod::polar}) {
        expect_loop_of_draws([=] {
            return Normal{between(-9, 9), parameter_chance.below(9) == 0 ? 0 : across(1e-9, 1e9),
                          method};
        });
    }
    expect_loop_of_draws([] {
        return Normal{0, 1, static_cast<NormalMethod>(parameter_chance.below(4))};
    });
    expect_loop_of_draws([] { return Exponential{across(1e-28, 1e35)}; });
    expect_loop_of_draws([] { return Lognormal{between(-90, 40), between(0, 5)}; });
    expect_loop_of_draws([] { return Cauchy{between(-9, 9), across(1e-9, 1e9)}; });
    expect_loop_of_draws([] { return Laplace{between(-9, 9), across(1e-9, 1e9)}; });
    expect_loop_of_draws([] { return Logistic{between(-9, 9), across(1e-9, 1e9)}; });
    expect_loop_of_draws([] { return Bernoulli{std::clamp(between(-0.1, 1.1), 0.0, 1.0)}; });
    expect_loop_of_draws([] { return Bernoulli{between(0.01, 0.99)}; });
    expect_loop_of_draws([] { return Gumbel{between(-9, 9), across(1e-9, 1e9)}; });
    expect_loop_of_draws([] {
        const double low = between(-1, 1);
        return Uniform{low, parameter_chance.below(50) == 0 ? low : low + across(2e-7, 10)};
    });
}

TEST(FillEach, RejectingDistributionsGiveTheBitsOfALoopOfDraws) {
    expect_loop_of_draws([] { return Gamma{across(1e-3, 1e4), across(1e-9, 1e9)}; });
    expect_loop_of_draws([] { return Gamma{across(0.3, 100), across(1e-9, 1e9)}; });
    for (const double most : {900.0, 1e9}) {
        expect_loop_of_draws(
            [=] { return Poisson{parameter_chance.below(50) == 0 ? 0 : across(1e-3, most)}; });
    }
    for (const unsigned bits : {11, 30}) {
        expect_loop_of_draws([=] {
            return Binomial{whole(bits), std::clamp(between(-0.02, 1.02), 0.0, 1.0)};
        });
    }
    expect_loop_of_draws([] { return Integers{-whole(29), whole(30)}; });
    expect_loop_of_draws([] { return Integers{0, 1500000000 + whole(20)}; }); // Many are rejected.

    std::vector<Integers> wide(3000);
    std::ranges::generate(wide, [] { return Integers{-whole(63), whole(63)}; });
    wide[5] = {INT64_MIN, INT64_MAX};
    wide[6] = {0, UINT32_MAX};
    expect_loop_of_draws<std::int64_t, Mrg32k3a>(wide);
    expect_loop_of_draws<std::int64_t, Philox4x32>(wide);
    expect_loop_of_draws<std::int64_t, Halved<Philox4x32>>(wide);
    std::ranges::generate(wide, [] { return Integers{-1, UINT32_MAX - 1 - whole(31)}; });
    expect_loop_of_draws<std::int64_t, Halved<Philox4x32>>(wide);
}

TEST(FillEach, DistributionsWhosePacksGuessTheirDrawsDoToo) {
    for (const double least : {1e-90, 0.1, 1.0}) {
        expect_loop_of_draws([=] { return Beta{across(least, 4e5), std::ceil(between(0, 3))}; });
    }
    expect_loop_of_draws([] { return Beta{across(0.1, 10), across(0.1, 10)}; });
    expect_loop_of_draws([] { return StudentT{across(0.9, 1e9)}; });
    for (const double least : {0.01, 1.0}) {
        expect_loop_of_draws([=] {
            return NegativeBinomial{across(least, 2e6), std::min(between(0.02, 1.01), 1.0)};
        });
    }
    for (const unsigned bits : {4, 9, 28}) {
        expect_loop_of_draws([=] {
            const std::int64_t good = whole(bits);
            const std::int64_t bad = whole(bits);
            const auto sample = static_cast<std::int64_t>(parameter_chance.below(good + bad + 1));
            return Hypergeometric{good, bad, sample};
        });
    }
}

/// Mostly within a factor of 100 of 1, and otherwise anything at all.
double any_parameter() {
    constexpr double odd[] = {0, -0.0, 1, 2, 3, 0.3, 10, 100, 0x1p-1074, 1e-40, HUGE_VAL, NAN};
    const std::uint64_t kind = parameter_chance.below(16);
    const double size = kind == 0   ? odd[parameter_chance.below(std::size(odd))]
                        : kind == 1 ? across(1e-300, 1e300)
                        : kind == 2 ? across(1e-20, 1e20)
                        : kind == 3 ? 1 - across(1e-17, 1)
                                    : across(0.01, 100);
    return parameter_chance.below(6) == 0 ? -size : size;
}

struct AnyParameters {
    template <class T> void optional(const char* /*name*/, T& member, const char* /*help*/) {
        if constexpr (std::is_enum_v<T>) {
            member = static_cast<T>(choice);
        } else if constexpr (std::integral<T>) {
            member = whole(parameter_chance.below(8) == 0 ? 62 : 9) *
                     (parameter_chance.below(9) == 0 ? -1 : 1);
        } else {
            member = any_parameter();
        }
    }
    void required(const char* name, auto& member, const char* help) {
        optional(name, member, help);
    }
    static void alternative(auto... /*arguments*/) {}

    std::uint64_t choice;
};

/// Lanes must give the bits of the scalar loop, and must refuse whatever that refuses.
void check_any_parameters(const detail::RuntimeDistribution& usual, detail::OutputType type,
                          const detail::AnyEngine& engine,
                          const std::function<void(void*)>& choose) {
    using Cells = std::array<double, 4>;
    const detail::DistributionInfo& info = usual.info();
    detail::Piece looped = detail::Piece::root(engine);
    std::vector<Cells> good;
    std::vector<Cells> bad;
    std::string expected;
    for (int tries = 0; good.size() < 1300 && tries < 20'000; ++tries) {
        Cells cells{};
        choose(cells.data());
        char value[8];
        try {
            draw(looped, {info.index, type, cells.data()}, value);
            expected.append(value, size_of(type));
            good.push_back(cells);
        } catch (const std::invalid_argument&) {
            bad.push_back(cells);
        }
    }
    const auto fill = [&](const std::vector<Cells>& list, Isa isa) {
        auto fetch = [&](std::size_t first, std::size_t count, detail::ParameterBlock& block) {
            for (std::size_t i = 0; i < 4 * count; ++i) {
                block.column[i % 4][i / 4] = list[first + i / 4][i % 4];
            }
        };
        detail::Piece piece = detail::Piece::root(engine);
        std::vector<double> found(list.size());
        fill_each(piece, info.index, type, detail::ParameterSource::of(fetch), found.data(),
                  list.size(), {.isa = isa});
        return std::pair(
            std::string(reinterpret_cast<char*>(found.data()), list.size() * size_of(type)), piece);
    };
    SCOPED_TRACE(info.name + (" on " + std::string(info_of(engine.kind).name)) + ", " +
                 std::to_string(size_of(type)));
    for (const Isa isa : supported_isas()) {
        const auto [found, piece] = fill(good, isa);
        ASSERT_EQ(std::ranges::mismatch(found, expected).in1 - found.begin(), std::ssize(expected));
        ASSERT_TRUE(piece == looped);
    }
    for (const Cells& cells : std::span(bad).first(std::min<std::size_t>(bad.size(), 150))) {
        ASSERT_THROW(fill(std::vector(8, cells), Isa::automatic), std::invalid_argument)
            << cells[0] << ", " << cells[1];
    }
}

TEST(FillEach, EveryDistributionGivesOrRefusesWhatALoopOfDrawsWould) {
    detail::Catalogue::for_each([]<class D>(std::type_identity<D> /*type*/) {
        if constexpr (detail::HasParameters<D> && !std::same_as<D, Bits>) {
            const detail::RuntimeDistribution usual(
                *detail::find_distribution(detail::Spec<D>::name));
            const auto wide = static_cast<unsigned>(usual.info().usual_type);
            for (const detail::EngineInfo& engine : detail::all_engines()) {
                for (const unsigned type : {wide, wide + 1}) {
                    AnyParameters visit{parameter_chance.below(3)};
                    check_any_parameters(usual, static_cast<detail::OutputType>(type),
                                         engine.from_seed(type), [&](void* cells) {
                                             D d;
                                             detail::Spec<D>::parameters(d, visit);
                                             detail::ParameterBlock block;
                                             detail::ParameterWriter writer{block, 0};
                                             detail::Spec<D>::parameters(d, writer);
                                             for (std::size_t k = 0; k < writer.column; ++k) {
                                                 static_cast<double*>(cells)[k] =
                                                     block.column[k][0];
                                             }
                                         });
                }
            }
        }
    });
}

TEST(FillEach, ThreadsChangeNoBitAndTheFunctionIsStillCalledInOrder) {
    const auto check = [](auto distribution_at) {
        Generator one{5};
        Generator several = one;
        std::vector<typename detail::Spec<decltype(distribution_at(0))>::Value> expected(700'001);
        auto found = expected;
        std::size_t next = 0;
        one.fill_each(expected, distribution_at);
        several.fill_each(found,
                          [&](std::size_t i) { return distribution_at(i == next++ ? i : 0); },
                          {.threads = 3});
        EXPECT_TRUE(found == expected && several == one);
    };
    const auto rising = [](std::size_t i) { return 1 + 1e-5 * static_cast<double>(i); };
    check([&](std::size_t i) { return Weibull{rising(i), 2}; });
    check([&](std::size_t i) { return Normal{rising(i), 2, NormalMethod::box_muller}; });
    check([&](std::size_t i) { return Poisson{2 * rising(i)}; }); // The later ones reject.
    check([&](std::size_t i) { return Bernoulli{i == 300'000 ? 1e-9 : 1 / rising(i)}; });
}

TEST(FillEach, MethodsThatHaveNoLanesDoToo) {
    expect_loop_of_draws([] { return Beta{across(0.1, 1e7), across(0.1, 10)}; });
    expect_loop_of_draws([] { return Discrete{1, between(0, 3), 2}; });
}

TEST(FillEach, ABadElementIsNamedAndTheGeneratorStays) {
    auto rng = seeded(1);
    const auto with_bad = [&]<class T, class D>(T /*type*/, const D& good, const D& bad) {
        rng.fill_each(test::scratch<T>(4000),
                      [&](std::size_t i) { return i == 3210 ? bad : good; });
    };
    EXPECT_REFUSED(with_bad(0.0, Normal{}, Normal{0, NAN}), "element 3210: normal: stddev");
    EXPECT_REFUSED(with_bad(0.0F, Normal{}, Normal{1e39, 1}), "element 3210: normal: mean");
    EXPECT_REFUSED(with_bad(0.0, Uniform{}, Uniform{2, 1}), "element 3210: uniform: high");
    EXPECT_REFUSED(with_bad(0.0, Gamma{}, Gamma{-1}), "element 3210: gamma: shape");
    EXPECT_REFUSED(with_bad(0, Poisson{}, Poisson{3e9}), "element 3210: poisson: mean");
    EXPECT_REFUSED(with_bad(0, Binomial{}, Binomial{INT64_MIN, 0.5}),
                   "element 3210: binomial: trials");
    EXPECT_REFUSED(with_bad(0, Integers{}, Integers{INT64_MAX, 5}), "element 3210: integers: high");
    EXPECT_REFUSED(with_bad(0U, Integers{}, Integers{-1, 5}), "element 3210: integers: low");
    EXPECT_REFUSED(with_bad(0, Discrete{1, 2}, Discrete()), "element 3210: discrete");
    EXPECT_TRUE(rng == seeded(1));
}

TEST(FillEach, AFunctionThatDrawsFromTheSameGeneratorIsRefused) {
    auto rng = seeded(1);
    std::vector<double> out(3000);
    const auto draw = [&] { return rng.draw(Uniform{}); };
    EXPECT_REFUSED(rng.fill_each(out, [&](std::size_t) { return Normal{draw()}; }),
                   "must not draw");
    EXPECT_REFUSED(rng.fill_each(test::scratch<int>(9),
                                 [&](std::size_t) {
                                     return Discrete{1, draw()};
                                 }),
                   "must not draw");
    EXPECT_REFUSED(rng.fill(out, inverse_transform([&](double u) { return u + draw(); })),
                   "must not draw");
    EXPECT_TRUE(rng == seeded(1));
}

template <class At> void expect_to_run_out_as_a_loop_would(At at) {
    auto roomy = seeded(2).segment(0, 100000);
    for (std::size_t i = 0; i < 3000; ++i) {
        roomy.draw(at(i));
    }
    const std::uint64_t needed = 100000 - roomy.remaining();
    auto exact = seeded(2).segment(0, needed);
    exact.fill_each(test::scratch<int>(3000), at);
    EXPECT_EQ(exact.remaining(), 0);
    auto short_by_one = seeded(2).segment(0, needed - 1);
    EXPECT_EXHAUSTED(short_by_one.fill_each(test::scratch<int>(3000), at), "left");
    EXPECT_EQ(short_by_one.remaining(), needed - 1);
}

TEST(FillEach, RunsOutExactlyWhenTheLoopWould) {
    expect_to_run_out_as_a_loop_would(
        [](std::size_t i) { return Poisson{static_cast<double>(i % 30)}; });
    expect_to_run_out_as_a_loop_would([](std::size_t i) {
        return Hypergeometric{static_cast<std::int64_t>(i % 90), 100, 50};
    });
}

} // namespace
