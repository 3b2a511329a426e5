// The form of all that users store: one line, "<kind> <version> key=value ... crc=<CRC-32>".
#pragma once

#include <lanerng/detail/base/long_count.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace lanerng::detail {

/// Far above any record of ours but a density.
inline constexpr std::size_t most_record_bytes = std::size_t{16} << 20;

std::string to_decimal(LongCount count);

class RecordWriter {
public:
    RecordWriter(std::string_view kind, unsigned version);

    void add(std::string_view key, std::string_view value);
    /// In decimal.
    void add(std::string_view key, LongCount count);
    void add(std::string_view key, const std::vector<u64>& words);

    [[nodiscard]] std::string finish() const;

private:
    std::string text_;
};

/// Reads the fields in the order written. Every failure is a std::invalid_argument that starts
/// with `subject` and names the cause.
class RecordReader {
public:
    RecordReader(std::string_view bytes, std::string_view kind, unsigned newest_version,
                 std::string subject, std::size_t most_bytes = most_record_bytes);

    [[nodiscard]] u64 version() const { return version_; }

    [[nodiscard]] bool next_is(std::string_view key) const;
    std::string text(std::string_view key);
    LongCount count(std::string_view key);
    std::vector<u64> words(std::string_view key);

    /// The place of the field's value among `names`.
    template <class Enum, std::size_t N>
    Enum choice(std::string_view key, const char* const (&names)[N]) {
        return static_cast<Enum>(index(key, names, N));
    }

    void finish() const;
    [[noreturn]] void fail(const std::string& cause) const;

private:
    std::size_t index(std::string_view key, const char* const* names, std::size_t count);

    std::string subject_;
    std::vector<std::string> fields_;
    std::size_t next_ = 0;
    u64 version_ = 0;
};

} // namespace lanerng::detail
