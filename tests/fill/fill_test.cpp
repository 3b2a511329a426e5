// fill against the scalar loop, on every instruction set, engine, distribution and type.
#include "processor/x86_features.hpp"
#include "support/cases.hpp"
#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <cfenv>
#include <deque>
#include <set>
#include <span>

#include <sys/mman.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace {

using namespace lanerng;
using detail::Piece;
using test::Bytes;
using test::Variant;

struct EveryIsa : testing::TestWithParam<Isa> {
    void SetUp() override {
        if (std::ranges::count(supported_isas(), GetParam()) == 0) {
            GTEST_SKIP() << "this CPU does not run " << isa_name(GetParam());
        }
    }
    static FillOptions options() { return {.isa = GetParam()}; }
};

#ifdef __x86_64__
constexpr Isa built[] = {Isa::scalar, Isa::avx2, Isa::avx512};
#else
constexpr Isa built[] = {Isa::scalar, Isa::neon};
#endif
INSTANTIATE_TEST_SUITE_P(, EveryIsa, testing::ValuesIn(built),
                         [](const auto& item) { return std::string(isa_name(item.param)); });

TEST(Catalogue, EveryDistributionHasATestCase) {
    std::set<std::uint32_t> covered;
    detail::golden::for_each_vector_case(
        [&]<class D>(const char* /*name*/, const D& /*distribution*/) {
            covered.insert(detail::Catalogue::index_of<D>());
        });
    for (const Variant& variant : test::variants()) {
        covered.insert(variant.request.index);
    }
    EXPECT_EQ(covered.size(), detail::Catalogue::size);
}

TEST_P(EveryIsa, CuttingARequestAnywhereAtAnyAlignmentEqualsTheScalarLoop) {
    test::Chance chance(3);
    for (const Variant& variant : test::variants()) {
        Piece scalar = variant.root();
        Piece bulk = scalar;
        for (int call = 0; call < 30; ++call) {
            const std::size_t count = chance.length(13);
            ASSERT_TRUE(variant.fill(bulk, count, options(), chance.below(16)) ==
                        variant.draw(scalar, count))
                << variant.name << ", " << count << " values";
            ASSERT_TRUE(bulk == scalar) << variant.name;
        }
    }
}

TEST_P(EveryIsa, WovenLoopsEqualSingleDrawsFromAnyPlaceInARow) {
    const auto check = [&]<class T>(T /*zero*/, const auto& d) {
        for (std::uint64_t turn = 0; turn < 16; ++turn) {
            Generator bulk{DefaultEngine::from_state({1, 2, 3, turn}, turn)};
            Generator scalar = bulk;
            std::vector<T> values(1024 + 611 * turn);
            bulk.fill(std::span(values).subspan(turn % 3), d, options());
            for (std::size_t i = turn % 3; i < values.size(); ++i) {
                ASSERT_EQ(values[i], scalar.draw<T>(d)) << "turn " << turn << ", value " << i;
            }
            ASSERT_TRUE(bulk == scalar);
        }
    };
    const auto in_both_types = [&](const auto&... d) { ((check(0.0, d), check(0.0F, d)), ...); };
    in_both_types(Normal{-3, 0.7}, Exponential{1.3}, Laplace{2, 0.3}, Lognormal{0.1, 0.9},
                  Weibull{1.7, 3}, Rayleigh{0.6});
}

TEST_P(EveryIsa, TwoStretchesEqualSingleDrawsFromAnyTurnAndAlignment) {
    const auto check = [&]<class T>(T /*zero*/, const auto& d, std::size_t count) {
        for (std::uint64_t turn = 0; turn < 16; ++turn, count += count / 5) {
            Generator bulk{DefaultEngine::from_state({4, 3, turn, 1}, turn)};
            Generator scalar = bulk;
            std::vector<T> values(count);
            const std::size_t first = turn * 5 % 16;
            bulk.fill(std::span(values).subspan(first), d, options());
            for (std::size_t i = first; i < count; ++i) {
                ASSERT_EQ(values[i], scalar.draw<T>(d)) << "turn " << turn << ", value " << i;
            }
            ASSERT_TRUE(bulk == scalar);
        }
    };
    check(0.0, Uniform{}, 2400);
    check(0.0F, Uniform{}, 4700);
    check(std::int32_t{}, Bernoulli{0.3}, 4700);
}

TEST_P(EveryIsa, EveryLengthUpToThreeTilesEqualsSkipping) {
    for (const Variant& variant : test::variants()) {
        if (!variant.name.ends_with("/uniform/f64")) {
            continue;
        }
        Piece scalar = variant.root();
        const Bytes expected = variant.draw(scalar, 4700);
        for (std::size_t count = 0; count < 4700; ++count) {
            Piece filled = variant.root();
            Piece skipped = filled;
            discard(skipped, count);
            const Bytes bytes = variant.fill(filled, count, options());
            ASSERT_TRUE(std::equal(bytes.begin(), bytes.end(), expected.begin())) << count;
            ASSERT_TRUE(filled == skipped) << variant.name << ", " << count;
        }
    }
}

void mix_fills_on(const std::string& engine, FillOptions options) {
    test::Chance chance(4);
    std::vector<Variant> mix = test::variants();
    std::erase_if(mix, [&](const Variant& v) { return !v.name.starts_with(engine); });
    std::vector<Variant> normals = mix;
    std::erase_if(normals, [](const Variant& v) { return v.shape().gives() != 2; });
    Piece scalar = mix[0].root();
    Piece bulk = scalar;
    for (int call = 0; call < 5000; ++call) {
        const std::vector<Variant>& pool = chance.below(4) == 0 ? mix : normals;
        const Variant& variant = pool[chance.below(pool.size())];
        const std::size_t count = chance.length(8);
        ASSERT_TRUE(variant.fill(bulk, count, options) == variant.draw(scalar, count));
        ASSERT_TRUE(bulk == scalar);
    }
}

TEST_P(EveryIsa, MixingDistributionsAndTypesEqualsTheScalarLoop) {
    for (const char* engine : {"mrg32k3a/", "xoshiro-32/", "philox-32/"}) {
        mix_fills_on(engine, options());
    }
}

TEST_P(EveryIsa, AFillRunsOutExactlyWhenTheScalarLoopDoes) {
    test::Chance chance(5);
    for (const Variant& variant : test::variants()) {
        const Piece segment = segment_of(variant.root(), 3, 1 + chance.length(12));
        Piece scalar = segment;
        Bytes expected;
        for (bool more = true; more;) {
            const Piece before = scalar;
            more = !test::fails<SegmentExhausted>(
                [&] { test::append(expected, variant.draw(scalar, 1)); }, "");
            ASSERT_TRUE(more || scalar == before) << variant.name;
        }
        const std::size_t most = expected.size() / variant.value_size();
        Piece bulk = segment;
        EXPECT_EXHAUSTED(variant.fill(bulk, most + 1, options()), "out of draws");
        ASSERT_TRUE(bulk == segment) << variant.name;
        ASSERT_TRUE(variant.fill(bulk, most, options()) == expected) << variant.name;
        ASSERT_TRUE(bulk == scalar) << variant.name;
    }
}

TEST_P(EveryIsa, FillsLargeEnoughToBypassTheCachesEqualSmallOnes) {
    for (const Variant& variant : test::variants()) {
        if (variant.name != "mrg32k3a/uniform/f64" && variant.name != "lehmer/uniform/f32" &&
            variant.name != "xoshiro/uniform/f64" &&
            variant.name != "mrg32k3a/integers(1.5e9)/i64") {
            continue;
        }
        const std::size_t part = (std::size_t{9} << 20) / variant.value_size() + 1;
        Piece whole = variant.root();
        discard(whole, 5);
        Piece parts = whole;
        Bytes expected;
        for (int i = 0; i < 4; ++i) {
            test::append(expected, variant.fill(parts, part));
        }
        EXPECT_TRUE(variant.fill(whole, 4 * part, options(), 3) == expected) << variant.name;
        EXPECT_TRUE(whole == parts) << variant.name;
    }
}

TEST_P(EveryIsa, TheCallersFloatingPointModeChangesNoBitAndIsKept) {
    for (const Variant& variant : test::variants()) {
        Piece pieces[3] = {variant.root(), variant.root(), variant.root()};
        const Bytes expected = variant.draw(pieces[0], 301);
        std::fenv_t saved;
        std::fegetenv(&saved);
        std::fesetround(FE_UPWARD);
#ifdef __x86_64__
        _mm_setcsr(_mm_getcsr() | 0x8040); // Flush to zero, as -ffast-math does.
#endif
        const Bytes filled = variant.fill(pieces[1], 301, options());
        const Bytes drawn = variant.draw(pieces[2], 301);
        const volatile double one = 1;
        const volatile double rounded = one + 1e-30;
        std::fesetenv(&saved);
        ASSERT_GT(rounded, 1);
        ASSERT_TRUE(filled == expected && drawn == expected) << variant.name;
    }
}

TEST(Fill, TakesAnyContiguousRangeOfASuitableType) {
    static_assert(!detail::BufferOf<std::deque<double>&, Uniform>);
    static_assert(!detail::BufferOf<const std::vector<double>&, Uniform>);
    static_assert(!detail::BufferOf<std::vector<int>&, Uniform>);
    static_assert(!detail::BufferOf<std::vector<short>&, Bernoulli>);
    Generator<Mrg32k3a> rng{Mrg32k3a{}};
    long long array[2];
    std::array<unsigned, 4> more{};
    rng.fill(array, Integers{1, 6});
    rng.fill(std::span(more), Integers{1, 6});
    EXPECT_THAT(array, testing::ElementsAre(1, 2));
    EXPECT_THAT(more, testing::ElementsAre(2, 5, 2, 4));
}

TEST(Fill, RefusesAnInstructionSetThatIsNotHere) {
    std::vector<double> out(8);
    const Isa foreign = std::ranges::count(built, Isa::neon) == 0 ? Isa::neon : Isa::avx2;
    EXPECT_REFUSED(Generator<Mrg32k3a>(Mrg32k3a{}).fill(out, Uniform{}, {.isa = foreign}),
                   "one that this CPU runs");
}

#ifdef __linux__
TEST(Fill, CountsPastTwoToThe31) {
    // One small file mapped over and over stands in for 8 GiB, bar the end, which is its own.
    constexpr std::size_t count = (std::size_t{1} << 31) + 5;
    constexpr std::size_t window = std::size_t{4} << 20;
    constexpr std::size_t bytes = count * sizeof(float);
    constexpr int access = PROT_READ | PROT_WRITE;
    void* memory = mmap(nullptr, bytes, access, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    const int file = memfd_create("window", 0);
    ASSERT_TRUE(memory != MAP_FAILED && ftruncate(file, window) == 0);
    for (std::size_t at = 0; at + 2 * window <= bytes; at += window) {
        ASSERT_NE(mmap(static_cast<char*>(memory) + at, window, access,
                       MAP_SHARED | MAP_FIXED | MAP_POPULATE, file, 0),
                  MAP_FAILED);
    }
    const std::span out(static_cast<float*>(memory), count);
    auto rng = test::seeded(1);
    auto skipped = rng;
    rng.fill(out, Uniform{});
    skipped.discard(count - 10);
    for (const float u : out.last(10)) {
        EXPECT_EQ(u, skipped.draw<float>(Uniform{}));
    }
    EXPECT_TRUE(rng == skipped);
    munmap(memory, bytes);
    close(file);
}
#endif

#ifdef __x86_64__
TEST(Fill, FindsTheFeaturesThatTheCompilersRuntimeFinds) {
    const detail::X86Features& found = detail::x86_features();
#define EXPECT_FEATURE(name) EXPECT_EQ(found.name, __builtin_cpu_supports(#name) != 0)
    EXPECT_FEATURE(popcnt);
    EXPECT_FEATURE(fma);
    EXPECT_FEATURE(avx2);
    EXPECT_FEATURE(avx512f);
    EXPECT_FEATURE(avx512cd);
    EXPECT_FEATURE(avx512dq);
    EXPECT_FEATURE(avx512vl);
#undef EXPECT_FEATURE
}
#endif

} // namespace
