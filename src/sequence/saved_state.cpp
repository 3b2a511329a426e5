// Saved states. docs/engines.md describes the format.
#include "saved_state.hpp"

#include <span>
#include <stdexcept>

namespace lanerng::detail {
namespace {

constexpr std::string_view state_record = "lanerng-state";
/// Version 2 adds the field "spawn", and version 3 the children. A state is written in the oldest
/// version that holds it.
constexpr unsigned state_version = 3;
constexpr const char* pair_names[] = {"none", "box-muller", "polar", "box-muller-32"};
constexpr const char* child_kinds[] = {"mixed", "streams", "substreams", "segments"};
constexpr const char* rest_names[] = {"given"};

bool extent_suits_level(const Piece& piece) {
    const Lengths lengths = lengths_of(piece.origin.kind);
    if (piece.level == Level::segment) {
        return LongCount{} < piece.extent && !(lengths.root < piece.extent) &&
               !(piece.length_of(Level::segment, UINT64_MAX) < piece.extent);
    }
    return piece.extent == (piece.level == Level::root     ? lengths.root
                            : piece.level == Level::stream ? lengths.stream
                                                           : lengths.substream);
}

void read_children(RecordReader& record, Piece& piece) {
    Children& children = piece.children;
    for (LongCount end; record.version() >= 3 && record.next_is("children");) {
        Children::Range range{};
        range.level = record.choice<Level>("children", child_kinds);
        range.length = record.count("length");
        range.begin = record.count("from");
        range.end = record.count("to");
        if (children.count == Children::most || range.begin < end || !(range.begin < range.end) ||
            piece.extent < range.end) {
            record.fail("its children are not those of any generator");
        }
        children.ranges[children.count++] = range;
        end = range.end;
    }
    if (record.version() >= 3 && record.next_is("rest")) {
        children.is_rest_given = record.choice<int>("rest", rest_names) == 0;
    }
}

void require_engine(const Piece& piece, EngineKind expected) {
    if (piece.origin.kind != expected) {
        throw std::invalid_argument(std::string("saved state: its engine is ") +
                                    name_of(piece.origin.kind) + ", not " + name_of(expected));
    }
}

} // namespace

void write_piece(RecordWriter& record, const Piece& piece) {
    record.add("engine", name_of(piece.origin.kind));
    record.add("origin", words_of(piece.origin));
    record.add("level", name_of(piece.level));
    record.add("extent", piece.extent);
    record.add("drawn", piece.drawn());
    record.add("state", words_of(piece.cursor.engine));
    record.add("pair", pair_names[static_cast<u32>(piece.cursor.pair.kind)]);
    const Children& children = piece.children;
    for (const Children::Range& range : std::span(children.ranges, children.count)) {
        record.add("children", child_kinds[static_cast<u32>(range.level)]);
        record.add("length", range.length);
        record.add("from", range.begin);
        record.add("to", range.end);
    }
    if (children.is_rest_given) {
        record.add("rest", rest_names[0]);
    }
}

Piece read_piece(RecordReader& record) {
    const std::string name = record.text("engine");
    const std::vector<u64> words = record.words("origin");
    AnyEngine origin{};
    try {
        origin = engine_named(name).from_words(words);
    } catch (const std::invalid_argument& error) {
        record.fail(error.what());
    }
    const auto level = record.choice<Level>("level", level_names);
    Piece piece{Piece::starting_at(origin, level, record.count("extent"))};
    if (!extent_suits_level(piece)) {
        record.fail(std::string("the extent is not that of a ") + name_of(level));
    }
    const LongCount drawn = record.count("drawn");
    if (piece.extent < drawn) {
        record.fail("more is drawn than the extent holds");
    }
    piece.cursor.left = piece.extent - drawn;
    piece.cursor.engine.jump(drawn);
    if (record.words("state") != words_of(piece.cursor.engine)) {
        record.fail("the state is not where that many draws lead from the origin");
    }
    if (const auto pair = record.choice<PairKind>("pair", pair_names); pair != PairKind::none) {
        if (pair == PairKind::box_muller_32 && !draws_of(origin.kind).is_halved()) {
            record.fail("its engine makes no such pair");
        }
        if (drawn < draws_of_pair(piece, pair)) {
            record.fail("a pair is open before two draws were taken");
        }
        reopen_pair(piece, pair);
    }
    read_children(record, piece);
    piece.stand_at(drawn);
    return piece;
}

std::string save(const Piece& piece, const std::vector<u64>& family) {
    RecordWriter record(state_record, !piece.children.is_empty() ? 3 : family.empty() ? 1 : 2);
    write_piece(record, piece);
    if (!family.empty()) {
        record.add("spawn", family);
    }
    return record.finish();
}

std::string save(const Columns& columns) {
    RecordWriter record(state_record, 1);
    write_piece(record, columns.first);
    record.add("columns", LongCount{columns.count});
    return record.finish();
}

Piece load_piece(std::string_view text, std::vector<u64>& family) {
    RecordReader record(text, state_record, state_version, "saved state");
    const Piece piece = read_piece(record);
    if (record.next_is("columns")) {
        record.fail("it holds substreams side by side: use Substreams::load, or "
                    "--substream-per-column");
    }
    family = record.version() > 1 && record.next_is("spawn") ? record.words("spawn")
                                                             : std::vector<u64>{};
    record.finish();
    return piece;
}

Piece load_piece(std::string_view text) {
    std::vector<u64> family;
    return load_piece(text, family);
}

Columns load_columns(std::string_view text) {
    RecordReader record(text, state_record, state_version, "saved state");
    const Piece first = read_piece(record);
    if (!record.next_is("columns")) {
        record.fail("it holds one generator, not substreams side by side");
    }
    const LongCount count = record.count("columns");
    record.finish();
    if (first.level != Level::substream || !first.children.is_empty() ||
        first.cursor.pair.kind == PairKind::polar || count != LongCount{count.low} ||
        count.low == 0 || !Piece::root(first.origin).holds(count.low - 1, first.extent)) {
        record.fail("its columns are not substreams of one generator");
    }
    return {first, count.low};
}

Piece load_piece(std::string_view text, EngineKind expected) {
    const Piece piece = load_piece(text);
    require_engine(piece, expected);
    return piece;
}

Columns load_columns(std::string_view text, EngineKind expected) {
    const Columns columns = load_columns(text);
    require_engine(columns.first, expected);
    return columns;
}

} // namespace lanerng::detail
