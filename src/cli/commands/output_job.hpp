// What the arguments of `generate` ask for.
#pragma once

#include "cli/flags/distribution.hpp"
#include "cli/flags/formats.hpp"
#include "source.hpp"

namespace lanerng::cli {

struct Layout {
    Format format;
    OutputType type;
    Extent extent;
    std::vector<std::string> labels{}; ///< The cell to write for each value, if there are labels.

    [[nodiscard]] char delimiter() const { return format == Format::tsv ? '\t' : ','; }
    [[nodiscard]] std::string header() const {
        return format == Format::npy ? npy_header(type, extent.shape()) : "";
    }
};

struct OutputJob {
    AnyDistribution distribution;
    std::string path;
    Layout layout;
    FillOptions options;
    Start start;

    [[nodiscard]] detail::Request request() const { return distribution.sampled(layout.type); }

    /// Prints what the run takes that the arguments do not show: its seed, and a table's columns.
    void announce() const;
};

/// Throws std::invalid_argument for a bad argument.
OutputJob read_output_job(const Arguments& arguments);

} // namespace lanerng::cli
