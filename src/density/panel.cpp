#include "panel.hpp"

#include <lanerng/math/sincos.hpp>

#include <algorithm>
#include <utility>

namespace lanerng::detail::density {
namespace {

constexpr std::size_t nodes = Panel::degree + 1;

/// Row k has Chebyshev's polynomial k at each node. So row 1 has the nodes, rising from -1 to 1.
const std::array<Panel::Samples, nodes>& basis() {
    static const auto table = [] {
        std::array<Panel::Samples, nodes> rows{};
        constexpr std::size_t turn = 2 * Panel::degree;
        for (std::size_t k = 0; k < nodes; ++k) {
            for (std::size_t i = 0; i < nodes; ++i) {
                const auto angle = static_cast<double>(k * (Panel::degree - i) % turn) / turn;
                rows[k][i] = sincos_of_turn<double>(Real(angle)).cos.value;
            }
        }
        return rows;
    }();
    return table;
}

/// In a narrow panel, rounding moves the nodes by enough to matter. This finds the samples'
/// polynomial at the exact nodes, by the barycentric formula.
Panel::Samples at_exact_nodes(const Panel& panel, const Panel::Samples& samples) {
    Panel::Samples t{};
    Panel::Samples weights{};
    for (std::size_t i = 0; i < nodes; ++i) {
        t[i] = (panel.node(i) - panel.low) / (panel.high - panel.low) * 2 - 1;
    }
    for (std::size_t i = 0; i < nodes; ++i) {
        double product = 1;
        for (std::size_t j = 0; j < nodes; ++j) {
            product *= i == j ? 1 : t[i] - t[j];
        }
        weights[i] = 1 / product;
    }
    Panel::Samples moved = samples;
    for (std::size_t i = 0; i < nodes; ++i) {
        double above = 0;
        double below = 0;
        for (std::size_t j = 0; j < nodes && t[i] != basis()[1][i]; ++j) {
            const double term = weights[j] / (basis()[1][i] - t[j]);
            above += term * (samples[j] - samples[i]);
            below += term;
        }
        moved[i] = below == 0 ? samples[i] : larger(samples[i] + above / below, 0.0);
    }
    return moved;
}

/// The series and its derivative, by Clenshaw's recurrence.
Two<double> sum_series(const Panel& panel, double t) {
    Two<double> value{};
    Two<double> slope{};
    for (std::size_t k = panel.terms; k-- > 1;) {
        slope = {(2 * value.first - slope.second) + 2 * t * slope.first, slope.first};
        value = {(panel.series[k] - value.second) + 2 * t * value.first, value.first};
    }
    return {(panel.series[0] - value.second) + t * value.first,
            (value.first - slope.second) + t * slope.first};
}

} // namespace

double Panel::node(std::size_t i) const {
    return i == degree ? high : low + (high - low) * ((1 + basis()[1][i]) / 2);
}

std::size_t Panel::fit(Samples samples) {
    if (std::ranges::max(samples) == 0) {
        return degree / 2;
    }
    if (high - low < 0x1p-10 * larger(std::abs(low), std::abs(high))) {
        samples = at_exact_nodes(*this, samples);
    }
    samples[0] /= 2;
    samples[degree] /= 2;
    const auto& rows = basis();
    std::array<double, nodes + 2> c{};
    for (std::size_t i = 0; i < nodes; ++i) {
        for (std::size_t k = 0; k < nodes; ++k) {
            c[k] += samples[i] * rows[k][i] * (2.0 / degree);
        }
    }
    c[degree] /= 2;
    for (std::size_t k = 1; k < series.size(); ++k) {
        series[k] = (c[k - 1] - c[k + 1]) / static_cast<double>(4 * k);
        series[0] += k % 2 == 0 ? -series[k] : series[k];
        mass += k % 2 == 0 ? 0 : 2 * series[k];
    }
    error = 0x1p-52 * mass +
            (std::abs(c[13]) + std::abs(c[14]) + std::abs(c[15]) + std::abs(c[16])) / 2;
    terms = series.size();
    while (terms > 2 && std::abs(series[terms - 1]) < 0x1p-54 * mass) {
        --terms;
    }
    if (error > 1e-3 * mass) { // So poor a polynomial might be negative.
        power = 1;
        error = mass;
    }
    Samples roughness{};
    for (std::size_t k = degree / 2 + 1; k < nodes && error > 0x1p-45 * mass; ++k) {
        for (std::size_t i = 0; i < nodes; ++i) {
            roughness[i] += c[k] * rows[k][i];
        }
    }
    return std::ranges::max_element(roughness, {}, [](double r) { return std::abs(r); }) -
           roughness.begin();
}

Panel Panel::mirrored() const {
    Panel other{-high, -low, mass, error, -power, series, terms};
    for (std::size_t k = 0; k < terms; k += 2) {
        other.series[k] = (k == 0 ? mass : 0) - series[k];
    }
    return other;
}

void Panel::densities_at(std::span<const double> x, std::span<double> out) const {
    const double width = high - low;
    if (power != 0 || mass == 0) {
        const double size = std::abs(power);
        std::ranges::transform(x, out.begin(), [&](double each) {
            const double share = (power > 0 ? each - low : high - each) / width;
            return mass == 0 || size == 1
                       ? mass
                       : mass * size * e_to((size - 1) * ln(larger(share, 0x1p-60)));
        });
        return;
    }
    std::array<double, degree + 3> slope{}; // The series of the derivative.
    for (std::size_t k = terms; k-- > 1;) {
        slope[k - 1] = slope[k + 1] + 4 * static_cast<double>(k) * series[k];
    }
    // Clenshaw's recurrence runs on several places at once, so that it can be vectorised.
    constexpr std::size_t group = 16;
    for (std::size_t done = 0; done < x.size(); done += group) {
        double t[group];
        double next[group] = {};
        double after[group] = {};
        for (std::size_t i = 0; i < group; ++i) {
            t[i] = (x[smaller(done + i, x.size() - 1)] - low) / width * 4 - 2;
        }
        for (std::size_t k = terms - 1; k-- > 1;) {
            for (std::size_t i = 0; i < group; ++i) {
                after[i] = std::exchange(next[i], (slope[k] - after[i]) + t[i] * next[i]);
            }
        }
        for (std::size_t i = 0; i < smaller(group, x.size() - done); ++i) {
            out[done + i] = (slope[0] / 2 - after[i]) + t[i] / 2 * next[i];
        }
    }
}

double Panel::mass_up_to(double x) const {
    const double width = high - low;
    if (x <= low || x >= high || mass == 0) {
        return x <= low ? 0 : mass;
    }
    if (power != 0) {
        const double share = e_to(std::abs(power) * ln((power > 0 ? x - low : high - x) / width));
        return mass * (power > 0 ? share : 1 - share);
    }
    return sum_series(*this, (x - low) / width * 2 - 1).first;
}

Place Panel::place_after(double part) const {
    const double width = high - low;
    const double share = std::clamp(part / mass, 0.0, 1.0);
    if (power != 0) {
        const double distance = width * e_to(ln(power > 0 ? share : 1 - share) / std::abs(power));
        return power > 0 ? Place{low, distance} : Place{high, -distance};
    }
    // Newton's method, with a bisection wherever that would leave the bracket.
    Two<double> bracket{-1, 1};
    double t = 2 * share - 1;
    for (int round = 0; round < 60; ++round) {
        const auto [value, slope] = sum_series(*this, t);
        (value < part ? bracket.first : bracket.second) = t;
        const double next = t + (part - value) / slope;
        const bool is_inside = next >= bracket.first && next <= bracket.second;
        const double step = std::abs(next - t);
        if (std::abs(part - value) <= 0x1p-51 * mass) {
            break;
        }
        t = is_inside ? next : (bracket.first + bracket.second) / 2;
        if (is_inside && step < 0x1p-30) {
            break;
        }
    }
    return {low, (t + 1) / 2 * width};
}

} // namespace lanerng::detail::density
