// Two plots side by side, as an SVG file.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace lanerng::io {

struct Panel {
    using Points = std::vector<std::array<double, 2>>;

    std::string title;
    std::string x_label;
    std::string y_label;
    Points dots = {};
    Points bars = {}; ///< The left edge and height of each, and then the last one's right edge.
    Points line = {};
    Points corners = {}; ///< More points for the axes to reach.
};

/// The path, if it ends in .svg or is a pipe. Otherwise it throws std::invalid_argument.
std::string svg_path(const std::string& path);

/// Any text is safe: it is escaped, and bytes that are not UTF-8 are replaced.
std::string draw_svg(const std::string& heading, const Panel& left, const Panel& right);

} // namespace lanerng::io
