// Fills of bool and std::uint8_t, and the 16-bit reals that Python asks for.
#include "distributions/narrowing.hpp"
#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <cmath>
#include <cstring>

namespace {

using namespace lanerng;
using detail::OutputType;
using test::seeded;

/// By the definitions of the formats.
double small_value(OutputType type, const unsigned char* bytes) {
    if (!is_real(type)) {
        return *bytes;
    }
    std::uint16_t bits = 0;
    std::memcpy(&bits, bytes, sizeof bits);
    if (type == OutputType::bfloat16) {
        return detail::bit_cast<float>(std::uint32_t{bits} << 16);
    }
    const int exponent = bits >> 10 & 31;
    const double size =
        std::ldexp((bits & 1023) + (exponent == 0 ? 0 : 1024), std::max(exponent, 1) - 25);
    return bits >> 15 == 0 ? size : -size;
}

TEST(SmallTypes, EveryCaseIsRefusedOrIsItsValuesOf32BitsRounded) {
    test::Chance chance(8);
    std::size_t filled = 0;
    for (const test::Variant& wide : test::variants()) {
        if (wide.value_size() != 4 || wide.request.is_users()) {
            continue;
        }
        const bool is_first = chance.below(2) == 0;
        test::Variant small = wide;
        const OutputType type = small.request.type =
            is_real(wide.request.type) ? (is_first ? OutputType::float16 : OutputType::bfloat16)
                                       : OutputType::uint8;
        detail::Piece piece = wide.root();
        discard(piece, chance.below(20));
        detail::Piece twin = piece;
        const std::size_t count = chance.length(13);
        const std::vector<Isa> isas = supported_isas();
        test::Bytes bytes;
        try {
            bytes = small.fill(piece, count, {.isa = isas[chance.below(isas.size())]}, count % 7);
        } catch (const std::invalid_argument&) {
            ASSERT_TRUE(piece == twin) << wide.name;
            continue;
        }
        ++filled;
        const test::Bytes expected = wide.fill(twin, count);
        ASSERT_TRUE(piece == twin) << wide.name;
        for (std::size_t i = 0; i < count; ++i) {
            const auto word = detail::Scalar<std::uint32_t, void>::load(&expected[4 * i]).value;
            const double x = is_real(type) ? double{detail::bit_cast<float>(word)} : word;
            const double unit = type == OutputType::float16
                                    ? std::max(std::abs(x) * 0x1p-10, 0x1p-24)
                                    : std::max(std::abs(x) * 0x1p-7, 0x1p-133);
            ASSERT_NEAR(small_value(type, &bytes[i * size_of(type)]), x, is_real(type) ? unit : 0)
                << wide.name;
        }
    }
    EXPECT_GT(filled, 300);
}

TEST(SmallTypes, EveryFloat16IsKeptAndEveryTieGoesToTheEvenOne) {
    using Word = detail::Scalar<std::uint32_t, void>;
    const detail::Narrowing last{OutputType::float16, -65504, 65504};
    const auto narrowed = [&](float x) {
        return last.real_bits<OutputType::float16>(Word(detail::bit_cast<std::uint32_t>(x))).value;
    };
    const auto value = [](std::uint16_t bits) {
        return static_cast<float>(
            small_value(OutputType::float16, reinterpret_cast<const unsigned char*>(&bits)));
    };
    for (std::uint16_t bits = 0; bits < 0x7bff; ++bits) {
        const float tie = (value(bits) + value(static_cast<std::uint16_t>(bits + 1))) / 2;
        ASSERT_EQ(narrowed(-value(bits)), bits | 0x8000);
        ASSERT_EQ(narrowed(tie), bits + bits % 2);
        ASSERT_EQ(narrowed(std::nextafter(tie, 0.0F)), bits);
        ASSERT_EQ(narrowed(std::nextafter(tie, HUGE_VALF)), bits + 1);
    }
}

/// fill(out, d) must give as bytes what it gives as ints, on a copy of the source.
template <class Source, class D> void expect_bytes(Source source, const D& d, std::size_t count) {
    Source twin = source;
    std::vector<std::uint8_t> bytes(count);
    std::vector<int> ints(count);
    source.fill(bytes, d, {.threads = 2});
    twin.fill(ints, d);
    EXPECT_TRUE(std::ranges::equal(bytes, ints));
    EXPECT_EQ(source.save(), twin.save());
}

TEST(SmallTypes, EverySourceGivesMasksAndBytes) {
    auto rng = seeded<Halved<Xoshiro256x8>>(1);
    for (std::size_t count = 0; count < 99; ++count, rng.draw(Bits{})) {
        expect_bytes(rng, Bernoulli{0.3}, count);
    }
    expect_bytes(rng, Bernoulli{0.3}, 600001);
    expect_bytes(rng, Integers{0, 255}, 2200001);
    expect_bytes(rng, Multinomial(200, {1, 2, 3}), 9999);
    expect_bytes(rng.stream(1).substreams(1, 1001), Bernoulli{0.3}, 7007);
    expect_bytes(Sobol(7, 1), Equilikely{0, 9}, 7007);

    bool mask[99];
    rng.fill_each(mask, [](std::size_t i) { return Bernoulli{static_cast<double>(i % 2)}; });
    EXPECT_TRUE(!mask[0] && mask[1] && mask[97] && !mask[98]);
    EXPECT_TRUE(rng.draw<bool>(Bernoulli{1}));
    EXPECT_REFUSED(rng.fill(mask, Integers{0, 2}), "could reach 2, so they might not fit bool");
    EXPECT_REFUSED(rng.draw<std::uint8_t>(Bits{}), "uint8");
    auto short_piece = rng.stream(2).segment(0, 2500);
    EXPECT_EXHAUSTED(short_piece.fill(test::scratch<std::uint8_t>(5001), Integers{0, 1}),
                     "2500 left");
    EXPECT_EQ(short_piece.remaining(), 2500);
}

} // namespace
