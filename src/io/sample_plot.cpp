#include "sample_plot.hpp"

#include "svg.hpp"

#include <algorithm>
#include <cmath>

namespace lanerng::io {
namespace {

/// By bisection on the asinh scale, which reaches any size of number.
double quantile(const analysis::Law& law, double p) {
    const auto at = [&](double t) {
        return law.is_integer ? std::floor(std::sinh(t)) : std::sinh(t) * 1e-100;
    };
    double low = law.is_integer ? -45 : -700;
    double high = -low;
    for (int i = 0; i < 70; ++i) {
        const double middle = (low + high) / 2;
        (law.cdf(at(middle)) < p ? low : high) = middle;
    }
    return at(high);
}

Panel histogram(const std::vector<double>& sorted, const analysis::Law& law) {
    // Heavy tails are cut, or they would squeeze the rest into one bar.
    const std::size_t n = sorted.size();
    const double body = sorted[n - 1 - n / 10] - sorted[n / 10];
    const double margin = body > 0 ? 2 * body : sorted.back() - sorted.front();
    const double low = std::max(sorted[n / 2000], sorted[n / 10] - margin);
    const double high = std::min(sorted[n - 1 - n / 2000], sorted[n - 1 - n / 10] + margin);
    const double wanted = std::clamp(std::round(std::sqrt(static_cast<double>(n))), 10.0, 50.0);
    const double width = law.is_integer ? std::ceil((high - low + 1) / wanted)
                         : high > low   ? (high - low) / wanted
                                        : 1;
    const double start = law.is_integer || high == low ? low - 0.5 : low;
    const auto upto = [&](double x) {
        return static_cast<double>(std::ranges::upper_bound(sorted, x) - sorted.begin());
    };
    const auto due = [&](double x) {
        return law.cdf(law.is_integer ? std::floor(x) : x) * static_cast<double>(n);
    };
    Panel panel{.title = "Histogram, and the counts due", .x_label = "value", .y_label = "count"};
    double left = start;
    for (int bar = 1; bar <= 51 && left < high - width / 1000; ++bar) {
        const double right = start + bar * width;
        panel.bars.push_back({left, upto(right) - upto(left)});
        panel.line.push_back({left + width / 2, due(right) - due(left)});
        left = right;
    }
    panel.bars.push_back({left, 0});
    return panel;
}

} // namespace

std::string plot_sample(const std::string& heading, std::vector<double> values,
                        const analysis::Law& law) {
    std::ranges::sort(values);
    Panel qq{.title = "Q-Q plot",
             .x_label = "quantile of the distribution",
             .y_label = "quantile of the sample"};
    const std::size_t points = std::min<std::size_t>(values.size(), 200);
    for (std::size_t i = 0; i < points; ++i) {
        const double p = (static_cast<double>(i) + 0.5) / static_cast<double>(points);
        qq.dots.push_back(
            {quantile(law, p),
             values[static_cast<std::size_t>(p * static_cast<double>(values.size()))]});
    }
    qq.line = {{qq.dots.front()[0], qq.dots.front()[0]}, {qq.dots.back()[0], qq.dots.back()[0]}};
    return draw_svg(heading, histogram(values, law), qq);
}

} // namespace lanerng::io
