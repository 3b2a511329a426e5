#include "support/helpers.hpp"
#include "support/variants.hpp"
#include "text/record.hpp"

namespace {

using namespace lanerng;
using test::seeded;
using test::values;

// Format version 1, which every later release must load. The checksums are Python's zlib.crc32.
const std::string version_1 =
    "lanerng-state 1 engine=mrg32k3a "
    "origin=3692455944,1366884236,2968912127,335948734,4161675175,475798818 "
    "level=stream extent=170141183460469231731687303715884105728 drawn=2 "
    "state=2968912127,1395142096,2966397321,475798818,2427730084,3059552694 pair=box-muller "
    "crc=6bd37bb5";
const std::string version_1_columns = "lanerng-state 1 engine=lehmer origin=1,48271 "
                                      "level=substream extent=100000 drawn=10000 "
                                      "state=399268537,48271 pair=none columns=3 crc=2a860862";

TEST(SavedState, Version1LoadsAndIsWhatSaveWrites) {
    auto rng = Generator<Mrg32k3a>(Mrg32k3a{}).stream(1);
    rng.draw(Normal{});
    EXPECT_EQ(rng.save(), version_1);
    EXPECT_EQ(values(Generator<Mrg32k3a>::load(version_1), Normal{}, 3), values(rng, Normal{}, 3));

    auto paths = Generator{Lehmer::from_state(1)}.substreams(0, 3);
    paths.discard(10000);
    EXPECT_EQ(paths.save(), version_1_columns);
    EXPECT_TRUE(Substreams<Lehmer>::load(version_1_columns) == paths);
}

TEST(SavedState, ResumesExactlyAtEveryLevelAndInMidPair) {
    for (const test::Variant& variant : test::variants()) {
        for (detail::Piece piece :
             {variant.root(), stream_of(variant.root(), 2), substream_of(variant.root(), 3),
              segment_of(stream_of(variant.root(), 1), 4, 1000)}) {
            variant.fill(piece, 3);
            detail::Piece resumed = detail::load_piece(save(piece));
            ASSERT_TRUE(resumed == piece) << variant.name;
            ASSERT_EQ(variant.fill(resumed, 3), variant.fill(piece, 3)) << variant.name;
        }
    }
}

std::string utf16(const std::string& text, bool little_endian) {
    std::string bytes;
    for (const char c : text) {
        bytes += little_endian ? std::string{c, '\0'} : std::string{'\0', c};
    }
    return bytes;
}

TEST(SavedState, LoadsAsWindowsEditorsSaveIt) {
    const std::string line = version_1 + "\r\n";
    std::string wrapped = line;
    wrapped.replace(wrapped.find(" level"), 1, "\r\n");
    for (const std::string& text :
         {line, "\xef\xbb\xbf" + line, "\xff\xfe" + utf16(line, true), utf16(line, true),
          "\xfe\xff" + utf16(line, false), utf16(line, false), "\n  " + line + "\r\n", wrapped}) {
        EXPECT_EQ(Generator<Mrg32k3a>::load(text).save(), version_1);
    }
}

TEST(SavedState, EveryCutAndEveryChangedCharacterIsRefused) {
    for (std::size_t i = 0; i < version_1.size(); ++i) {
        EXPECT_REFUSED(Generator<Mrg32k3a>::load(version_1.substr(0, i)), "saved state: ");
        std::string changed = version_1;
        changed[i] ^= 1;
        EXPECT_REFUSED(Generator<Mrg32k3a>::load(changed), "saved state: ");
    }
}

TEST(SavedState, OneThatPythonWroteAfterSpawningLoadsToo) {
    const auto rng = seeded(1);
    const std::vector<std::uint64_t> family = {2, 4, 0, 1};
    const std::string text = save(detail::load_piece(rng.save()), family);
    EXPECT_THAT(text, testing::ContainsRegex("^lanerng-state 2 .* spawn=2,4,0,1 crc="));
    EXPECT_TRUE(Generator<Mrg32k3a>::load(text) == rng);
}

TEST(SavedState, TheMessageNamesTheCause) {
    const auto load = Generator<Mrg32k3a>::load;
    EXPECT_REFUSED(load(""), "it is empty");
    EXPECT_REFUSED(load("12345"), "does not start with 'lanerng-state'");
    EXPECT_REFUSED(load(version_1.substr(0, 60)), "cut short");
    EXPECT_REFUSED(load(version_1 + "0"), "checksum does not match");
    EXPECT_REFUSED(load("lanerng-state 4 more"), "format version 4");
    EXPECT_REFUSED(load(seeded<Lehmer>(1).save()), "its engine is lehmer, not mrg32k3a");
    EXPECT_REFUSED(load(seeded(1).substreams(0, 2).save()), "Substreams::load");
    EXPECT_REFUSED(Substreams<Mrg32k3a>::load(version_1), "one generator");
}

TEST(SavedState, AnImpossibleStateIsRefusedEvenWithTheRightChecksum) {
    const auto load = [](const std::string& key, const std::string& value) {
        const std::pair<std::string, std::string> fields[] = {
            {"engine", "lehmer"}, {"origin", "1,48271"},    {"level", "segment"}, {"extent", "10"},
            {"drawn", "1"},       {"state", "48271,48271"}, {"pair", "none"}};
        detail::RecordWriter record("lanerng-state", 1);
        for (const auto& [name, usual] : fields) {
            record.add(name, name == key ? value : usual);
        }
        return Generator<Lehmer>::load(record.finish());
    };
    EXPECT_EQ(load("", "").remaining(), 9);
    EXPECT_REFUSED(load("engine", "mt"), "got 'mt'");
    EXPECT_REFUSED(load("origin", "0,48271"), "the state must be");
    EXPECT_REFUSED(load("origin", "1,2"), "full period");
    EXPECT_REFUSED(load("extent", "3000000000"), "extent");
    EXPECT_REFUSED(load("extent", std::string(70, '9')), "not a count");
    EXPECT_REFUSED(load("level", "stream"), "extent");
    EXPECT_REFUSED(load("drawn", "11"), "more is drawn");
    EXPECT_REFUSED(load("state", "5,48271"), "not where");
    EXPECT_REFUSED(load("pair", "polar"), "before two draws");
}

} // namespace
