// Fits each half of a quantile function with polynomials of degree 5. A piece starts as one binade
// of v, and is halved until its polynomial is good enough. As in Derflinger, Hoermann and Leydold,
// "Random variate generation by numerical inversion when only the density is known" (2010), the
// error that counts is that in u.
#include "quantiles.hpp"

#include <algorithm>

namespace lanerng::detail::density {
namespace {

constexpr std::size_t most_pieces = std::size_t{1} << 18;

/// The lower half of a distribution. The upper half is the lower half of its mirror image.
class HalfFitter {
public:
    HalfFitter(const std::vector<Panel>& all, double total, bool is_upper) : total_(total) {
        Sum sum;
        for (std::size_t i = 0; i < all.size() && sum.value() <= 0.51 * total; ++i) {
            const Panel& panel = all[is_upper ? all.size() - 1 - i : i];
            if (panel.mass > 0) {
                panels_.push_back(is_upper ? panel.mirrored() : panel);
                const bool follows_gap = !ends_.empty() && panels_.back().low != ends_.back();
                gaps_.push_back((gaps_.empty() ? 0 : gaps_.back()) + (follows_gap ? 1 : 0));
                before_.push_back(sum.value());
                ends_.push_back(panels_.back().high);
                sum.add(panel.mass);
            }
        }
        Node start = node_at(0x1p-53);
        first = start.x.rounded();
        while (start.v < 0.5) {
            const Node end = node_at(2 * start.v);
            cover(start, end);
            start = end;
        }
    }

    std::vector<double> cells;
    double first = 0; ///< The value at the least v.
    double error = 0;

private:
    using Coefficients = std::array<double, 6>;

    struct Node {
        double v;
        Place x;
        std::size_t panel;
    };

    /// Searches from panel `from` up to, and with, panel `to`.
    [[nodiscard]] Node node_at(double v, std::size_t from, std::size_t to) const {
        const double* const list = before_.data();
        const auto i = static_cast<std::size_t>(
            std::upper_bound(list + from + 1, list + to + 1, v * total_) - list - 1);
        return {v, panels_[i].place_after(v * total_ - before_[i]), i};
    }
    [[nodiscard]] Node node_at(double v) const { return node_at(v, 0, panels_.size() - 1); }

    [[nodiscard]] double cdf(double x) const {
        const auto i = static_cast<std::size_t>(
            std::upper_bound(ends_.begin(), ends_.end() - 1, x) - ends_.begin());
        return (before_[i] + panels_[i].mass_up_to(x)) / total_;
    }

    /// Through the quantiles at Chebyshev's points. It gives a straight line if that could fall.
    [[nodiscard]] Coefficients interpolate(const Node& start, const Node& end) const {
        constexpr Coefficients t{
            0, 0.095491502812526288, 0.34549150281252629, 0.65450849718747371, 0.90450849718747371,
            1};
        Coefficients c{0, 0, 0, 0, 0, end.x.after(start.x)};
        const Coefficients line{start.x.rounded(), c[5]};
        for (std::size_t i = 1; i < 5; ++i) {
            c[i] = node_at(start.v + t[i] * (end.v - start.v), start.panel, end.panel)
                       .x.after(start.x);
        }
        for (std::size_t k = 1; k < 6; ++k) { // Newton's differences,
            for (std::size_t i = 5; i >= k; --i) {
                c[i] = (c[i] - c[i - 1]) / (t[i] - t[i - k]);
            }
        }
        for (std::size_t k = 5; k-- > 1;) { // and then the powers of t.
            for (std::size_t i = k; i < 5; ++i) {
                c[i] -= t[k] * c[i + 1];
            }
        }
        c[0] = line[0];
        // It rises if its derivative has no negative coefficient in Bernstein's basis.
        const double least = std::min({c[1], c[1] + c[2] / 2, c[1] + c[2] + c[3] / 2,
                                       c[1] + 1.5 * (c[2] + c[3]) + c[4],
                                       c[1] + 2 * c[2] + 3 * c[3] + 4 * c[4] + 5 * c[5]});
        return least >= 0 ? c : line;
    }

    /// The largest error at eleven places, or the first that is above `allowed`. An x that is next
    /// to the right one has none.
    [[nodiscard]] double measure(const Coefficients& c, const Node& start, const Node& end,
                                 double allowed) const {
        double worst = 0;
        for (const double t : {0.5, 0.21, 0.79, 0.035, 0.965, 0.41, 0.59, 0.14, 0.86, 0.28, 0.72}) {
            const double x = c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * (c[4] + t * c[5]))));
            const double v = start.v + t * (end.v - start.v);
            double miss = cdf(x) - v;
            if (std::abs(miss) > allowed) {
                const double side = miss < 0 ? -1 : 1;
                miss = larger(side * (cdf(x - side * spacing_at(x)) - v), 0.0);
            }
            worst = is_finite(x) ? larger(std::abs(miss), worst) : infinity;
            if (worst > allowed) {
                break;
            }
        }
        return worst;
    }

    void cover(const Node& start,
               const Node& end) { // NOLINT(misc-no-recursion): 35 calls deep at most.
        const double length = end.v - start.v;
        const double allowed = smaller(3e-11, 2e-5 * larger(start.v, 1e-13));
        Coefficients c{};
        double miss = infinity;
        // The second limit keeps a short piece from bridging a valley that has almost no mass.
        const double wanted = smaller(allowed, 1e-3 * length);
        if (gaps_[start.panel] == gaps_[end.panel]) {
            c = interpolate(start, end);
            miss = measure(c, start, end, wanted);
        }
        if (miss > wanted) {
            const Node middle = node_at(start.v + length / 2, start.panel, end.panel);
            if (length > 2 * allowed) {
                cover(start, middle);
                cover(middle, end);
                return;
            }
            c = {middle.x.rounded()};
            miss = length / 2;
        }
        if (cells.size() == most_pieces * pieces::real_cells) {
            refuse_density(
                "its quantiles would need more than 2^18 pieces on one side of its median");
        }
        error = larger(miss, error);
        cells.insert(cells.end(), {start.v, 1 / length, c[0], c[1], c[2], c[3], c[4], c[5]});
    }

    double total_;
    std::vector<Panel> panels_; ///< Those that have mass.
    std::vector<double> before_;
    std::vector<double> ends_;
    std::vector<std::size_t> gaps_; ///< The stretches with no mass that come before each.
};

void stretch(std::vector<double>& cells, double shift, double scale) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
        const std::size_t k = i % pieces::real_cells;
        cells[i] = k < 2 ? cells[i] : fma(Real(cells[i]), scale, k == 2 ? shift : 0).value;
    }
}

} // namespace

Quantiles fit_quantiles(const std::vector<Panel>& panels, double audited_error) {
    Sum total;
    double error = 0;
    for (const Panel& panel : panels) {
        total.add(panel.mass);
        error += panel.error;
    }
    HalfFitter lower(panels, total.value(), false);
    HalfFitter upper(panels, total.value(), true);
    stretch(upper.cells, 0, -1);
    return {pieces::polynomial,
            {std::move(lower.cells), std::move(upper.cells)},
            lower.first,
            0 - upper.first,
            larger(lower.error, upper.error) + larger(error / total.value(), audited_error)};
}

} // namespace lanerng::detail::density

void lanerng::detail::Quantiles::move(double shift, double scale) {
    least = fma(density::Real(least), scale, shift).value;
    most = fma(density::Real(most), scale, shift).value;
    for (std::vector<double>& cells : halves) {
        density::stretch(cells, shift, scale);
        if (!std::ranges::all_of(cells, is_finite<double>) || !is_finite(least) ||
            !is_finite(most)) {
            density::refuse_density("at this scale, its values would overflow a double");
        }
    }
    if (scale < 0) {
        std::swap(halves[0], halves[1]);
        std::swap(least, most);
    }
}
