#include "fuzz_target.hpp"
#include "io/sample_reader.hpp"
#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <charconv>
#include <fstream>

namespace {

using namespace lanerng::io;

TEST(Parsers, TakeEveryGoodInput) {
    int seed = 0;
    for (const std::string& good : test::good_inputs()) {
        ASSERT_GE(test::run_parsers(good), 1) << good;
        if (const char* corpus = std::getenv("LANERNG_FUZZ_CORPUS")) {
            std::ofstream(std::string(corpus) + "/" + std::to_string(++seed)) << good;
        }
    }
}

TEST(Parsers, TakeOrRefuseEveryMutationOfGoodInput) {
    test::Chance chance(14);
    using namespace std::string_view_literals;
    const std::string_view awkward = "\"',;.\t\r\n #-+e%09()=\0\xff"sv;
    for (const std::string& good : test::good_inputs()) {
        const int rounds = good.size() < 1000 ? 1500 : 150; // A VEGAS checkpoint is slow to try.
        for (int round = 0; round < rounds; ++round) {
            std::string bytes = good;
            for (std::size_t edits = 1 + chance.below(3); edits > 0; --edits) {
                bytes.replace(chance.below(bytes.size() + 1), chance.length(3), chance.below(3),
                              awkward[chance.below(awkward.size())]);
            }
            ASSERT_NO_THROW(test::run_parsers(bytes)) << testing::PrintToString(bytes);
        }
    }
}

TEST(Parsers, CsvInAnyDialectReadsBackExactlyAcrossBlocks) {
    test::Chance chance(15);
    for (int round = 0; round < 60; ++round) {
        const std::size_t columns = 1 + chance.below(3);
        const std::size_t count = columns * (round % 20 == 0 ? 100000 : 5 + chance.below(50));
        const std::vector<double> numbers =
            test::values(test::seeded(round), lanerng::Cauchy{}, count);
        const char delimiter = ",;\t"[chance.below(3)];
        const bool has_commas = chance.below(2) == 0;
        const std::string quote =
            (has_commas && delimiter == ',') || chance.below(4) == 0 ? "\"" : "";
        const std::string ending = std::array{"\n", "\r\n", "\r", "\n\n"}[chance.below(4)];
        std::string text = chance.below(2) == 0 ? "" : "\xef\xbb\xbfResults" + ending;
        for (std::size_t i = 0; i < count; ++i) {
            char digits[32];
            std::string cell(digits, std::to_chars(digits, digits + 32, numbers[i]).ptr);
            std::ranges::replace(cell, '.', has_commas ? ',' : '.');
            text.append(quote).append(cell).append(quote).append(
                (i + 1) % columns == 0 ? ending : std::string(1, delimiter));
        }
        std::size_t at = 0;
        const auto reader = read_csv(
            "text",
            [&](std::size_t most) {
                return text.substr(std::exchange(at, std::min(at + most, text.size())), most);
            },
            {BareCommas::decimals});
        std::vector<double> found;
        for (std::vector<lanerng::detail::Extended> part; reader->next(part);) {
            std::ranges::transform(part, std::back_inserter(found),
                                   &lanerng::detail::Extended::high);
        }
        ASSERT_TRUE(found == numbers) << text.substr(0, 200);
    }
}

} // namespace
