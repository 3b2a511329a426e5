#include "lattice_plot.hpp"

#include "svg.hpp"

#include <lanerng/analysis/spectral.hpp>

#include <cmath>
#include <sstream>

namespace lanerng::io {
namespace {

std::string title_of(const char* what, const analysis::LatticeView& view) {
    std::ostringstream text;
    text.precision(2);
    text << what;
    if (view.side < 1) {
        text << ", in the corner below " << view.side;
    }
    return text.str();
}

} // namespace

std::string plot_lattice(const std::string& heading, const classic::Lcg& engine) {
    const analysis::LatticeView flat = analysis::lattice_view(engine, 2);
    Panel pairs{.title = title_of("Pairs", flat),
                .x_label = "u[i]",
                .y_label = "u[i + 1]",
                .corners = {{0, 0}, {flat.side, flat.side}}};
    for (const auto& point : flat.points) {
        pairs.dots.push_back({point[0], point[1]});
    }

    // Across the page runs the planes' normal, so each plane is an upright line.
    const analysis::LatticeView solid = analysis::lattice_view(engine, 3);
    const analysis::Spectral planes = analysis::spectral_test(engine, 3);
    const std::vector<double>& h = planes.normal;
    const double flat_length = std::hypot(h[0], h[1]);
    Panel triples{.title = title_of("Triples, edge on", solid),
                  .x_label = "across the planes",
                  .y_label = "along them",
                  .corners = {{0, 0}}};
    for (const auto& p : solid.points) {
        triples.dots.push_back(
            {(h[0] * p[0] + h[1] * p[1] + h[2] * p[2]) * planes.spacing,
             flat_length == 0 ? p[0] : (h[0] * p[1] - h[1] * p[0]) / flat_length});
    }
    return draw_svg(heading, pairs, triples);
}

} // namespace lanerng::io
