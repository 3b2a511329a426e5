// Reads a sample from .npy, raw or CSV bytes, a part at a time.
#pragma once

#include "analysis/extended.hpp"
#include "csv_reader.hpp"
#include "reading.hpp"

#include <lanerng/distributions/detail/spec.hpp>

#include <memory>

namespace lanerng::io {

/// Every failure is a std::invalid_argument that names the file and the place.
class SampleReader {
public:
    SampleReader() = default;
    SampleReader(const SampleReader&) = delete;
    SampleReader& operator=(const SampleReader&) = delete;
    virtual ~SampleReader() = default;

    /// Replaces `values` by the next ones, all finite. False at the end.
    virtual bool next(std::vector<detail::Extended>& values) = 0;

    [[nodiscard]] virtual int significant_bits() const { return 53; }

    /// For a text file, what has been read from it.
    [[nodiscard]] virtual std::optional<Reading> reading() const { return std::nullopt; }
};

/// Any float, integer or bool type, in either byte order. Values come row by row, however they are
/// stored.
std::unique_ptr<SampleReader> read_npy(std::string name, ByteSource source);

std::unique_ptr<SampleReader> read_raw(std::string name, ByteSource source,
                                       detail::OutputType type);

/// Every column of numbers, row by row; or only `columns`, a list of headings or of numbers from 1.
std::unique_ptr<SampleReader> read_csv(std::string name, ByteSource source, const CsvHints& hints,
                                       const std::string& columns = "");

} // namespace lanerng::io
