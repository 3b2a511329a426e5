#include "svg.hpp"

#include "output_file.hpp"

#include <utf8.h>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <sstream>
#include <stdexcept>

namespace lanerng::io {
namespace {

constexpr double side = 380;

std::string escaped(const std::string& text) {
    std::string safe;
    for (const char32_t c : utf8::utf8to32(utf8::replace_invalid(text))) {
        const bool is_allowed = c >= ' ' && c != 0xfffe && c != 0xffff; // In XML.
        if (c == '<' || c == '>' || c == '&') {
            safe += c == '<' ? "&lt;" : c == '>' ? "&gt;" : "&amp;";
        } else {
            utf8::append(is_allowed ? c : U'?', safe);
        }
    }
    return safe;
}

struct Range {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;

    [[nodiscard]] double span() const {
        return high > low ? high / 2 - low / 2 : std::max(std::abs(low), 1.0);
    }
    /// From 0 to `side`, with a margin.
    [[nodiscard]] double place(double x) const {
        return side * (0.02 + 0.96 * (x / 2 - low / 2) / span());
    }

    [[nodiscard]] std::vector<double> ticks() const {
        const double power = std::pow(10, std::floor(std::log10(span() / 2)));
        const double step = power * (span() / power > 10 ? 5 : span() / power > 5 ? 2 : 1);
        std::vector<double> list;
        for (int i = 0; i < 12 && (std::ceil(low / step) + i) * step <= high; ++i) {
            list.push_back((std::ceil(low / step) + i) * step);
        }
        return list;
    }
};

void put_text(std::ostream& out, double x, double y, const std::string& text,
              const char* more = "") {
    out << "<text transform='translate(" << x << ' ' << y << ")" << more << "'>" << escaped(text)
        << "</text>\n";
}

void draw_panel(std::ostream& out, const Panel& panel, double left) {
    Range x;
    Range y;
    for (const Panel::Points* points : {&panel.dots, &panel.bars, &panel.line, &panel.corners}) {
        for (const auto& point : *points) {
            x = {std::min(x.low, point[0]), std::max(x.high, point[0])};
            y = {std::min(y.low, point[1]), std::max(y.high, point[1])};
        }
    }
    out << "<g transform='translate(" << left << " 70)'>\n<rect width='" << side << "' height='"
        << side << "' fill='none' stroke='#888'/>\n";
    put_text(out, side / 2, -10, panel.title);
    put_text(out, side / 2, side + 40, panel.x_label);
    put_text(out, -34, side / 2, panel.y_label, " rotate(-90)");
    const auto label = [](double value) { return (std::ostringstream() << value).str(); };
    for (const double tick : x.ticks()) {
        put_text(out, x.place(tick), side + 16, label(tick), " scale(0.8)");
    }
    for (const double tick : y.ticks()) {
        put_text(out, -8, side - y.place(tick), label(tick), " rotate(-90) scale(0.8)");
    }
    for (std::size_t i = 0; i + 1 < panel.bars.size(); ++i) {
        const auto [start, height] = panel.bars[i];
        out << "<rect x='" << x.place(start) << "' y='" << side - y.place(height) << "' width='"
            << x.place(panel.bars[i + 1][0]) - x.place(start) << "' height='"
            << y.place(height) - y.place(0) << "' fill='#9cc3e6' stroke='white'/>\n";
    }
    out << "<polyline fill='none' stroke='#d9601f' stroke-width='1.5' points='";
    for (const auto& point : panel.line) {
        out << x.place(point[0]) << ',' << side - y.place(point[1]) << ' ';
    }
    out << "'/>\n<g fill='#1f6fb2'>\n";
    for (const auto& point : panel.dots) {
        out << "<circle cx='" << x.place(point[0]) << "' cy='" << side - y.place(point[1])
            << "' r='" << (panel.dots.size() < 300 ? 2.5 : 1) << "'/>\n";
    }
    out << "</g></g>\n";
}

} // namespace

std::string svg_path(const std::string& path) {
    if (!path.ends_with(".svg") && !path.ends_with(".SVG") && !os::is_stream(path)) {
        throw std::invalid_argument("--plot writes SVG, so its name must end in .svg, got " + path);
    }
    return path;
}

std::string draw_svg(const std::string& heading, const Panel& left, const Panel& right) {
    std::ostringstream out;
    out.precision(4);
    out << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 920 510' width='920' height='510' "
           "font-family='sans-serif' font-size='13' text-anchor='middle'>\n<rect width='920' "
           "height='510' fill='white'/>\n";
    put_text(out, 460, 26, heading, " scale(1.2)");
    draw_panel(out, left, 60);
    draw_panel(out, right, 520);
    return out.str() + "</svg>\n";
}

} // namespace lanerng::io
