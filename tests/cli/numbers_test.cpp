#include "cli/flags/numbers.hpp"
#include "support/helpers.hpp"

namespace {

using namespace lanerng::cli;

TEST(Numbers, CountsAreReadExactlyInEveryForm) {
    for (const char* text : {"2500000", "2.5e6", "25E5", "2_500_000", "2500000.0", "+2.50e+6"}) {
        EXPECT_EQ(parse_count("-n", text), 2500000) << text;
    }
    EXPECT_EQ(parse_count("-n", "9007199254740993"), 9007199254740993U);
    EXPECT_EQ(parse_count("-n", "1.8446744073709551615e19"), UINT64_MAX);
    EXPECT_EQ(parse_count("-n", "2^64-1"), UINT64_MAX);
    EXPECT_EQ(parse_count("-n", "10^8+1"), 100000001);
    EXPECT_EQ(parse_integer("--low", "-9223372036854775808"), INT64_MIN);
    EXPECT_EQ(parse_integer("--low", "-1e3"), -1000);
}

TEST(Numbers, AnythingElseIsRefused) {
    for (const char* text :
         {"", "-1", "1.5", "1e-1", "1e", "e5", ".", "0x10", "1,000", "12 ", "_1",
          "18446744073709551616", "1e999999999999", "2^64", "2^", "2^1-3", "nan"}) {
        EXPECT_REFUSED(parse_count("--seed", text), "--seed must be a whole number") << text;
    }
    EXPECT_REFUSED(parse_integer("--high", "9223372036854775808"), "--high must be");
    for (const char* text : {"", "1,5", "2x", "--1", "1e999"}) {
        EXPECT_REFUSED(parse_real("--mean", text), "--mean must be") << text;
    }
}

TEST(Numbers, AnExtentIsACountOrRowsByColumns) {
    EXPECT_EQ(parse_extent("1e3x3").values(), 3000);
    EXPECT_EQ(parse_extent("1e3x3").columns, 3);
    EXPECT_EQ(parse_extent("7").columns, std::nullopt);
    EXPECT_REFUSED(parse_extent("3x"), "-n must be");
    EXPECT_REFUSED(parse_extent("2x2xx2"), "-n must be");
    EXPECT_REFUSED(parse_extent("0x10x"), "-n must be");
    EXPECT_REFUSED(parse_extent("4294967296x4294967296"), "at most 2^59");
}

} // namespace
