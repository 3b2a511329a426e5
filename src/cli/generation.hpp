// What the arguments of `generate` ask for.
#pragma once

#include "distribution_flags.hpp"
#include "formats.hpp"
#include "source.hpp"

namespace lanerng::cli {

struct Layout {
    Format format;
    OutputType type;
    Extent extent;
};

struct Generation {
    AnyDistribution distribution;
    std::string path;
    Layout layout;
    FillOptions options;
    Start start;

    [[nodiscard]] detail::Request request() const { return distribution.request(layout.type); }
    [[nodiscard]] std::string header() const {
        return layout.format == Format::npy ? npy_header(layout.type, layout.extent) : "";
    }
};

/// Throws std::invalid_argument for a bad argument.
Generation read_generation(const Arguments& arguments);

} // namespace lanerng::cli
