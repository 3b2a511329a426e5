#include "audit.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace lanerng::detail::density {
namespace {

// With the usual number of calls, neighbouring places are under 10^-4 of their size apart, out to
// 10^12 times the scale of the mass and in to 10^-12 of it. They are also under 10^-5 of a finite
// range apart.
constexpr double fine_ratios = 29000; ///< In each factor of 16.
constexpr double even_steps = 110000;
constexpr double audit_reach = 2e12;
constexpr std::size_t most_close_looks = 1024;

/// They start off the round numbers at which a formula may give 0 / 0.
std::vector<double> steps_from_0_to_1(double count) {
    std::vector<double> steps(static_cast<std::size_t>(larger(count, 2.0)));
    for (std::size_t k = 0; k < steps.size(); ++k) {
        steps[k] = (static_cast<double>(k) + 0.381966) / static_cast<double>(steps.size());
    }
    return steps;
}

std::vector<double> ratios_from_1_to_16(double count) {
    std::vector<double> steps = steps_from_0_to_1(count);
    for (double& step : steps) {
        step = e_to(step * (4 * ln2));
    }
    return steps;
}

/// Roughly, the x below which that share of the mass lies.
double place_of_share(const std::vector<Panel>& panels, double share) {
    double left = 0;
    for (const Panel& panel : panels) {
        left += share * panel.mass;
    }
    for (const Panel& panel : panels) {
        if (panel.mass > 0 && left <= panel.mass) {
            return panel.place_after(left).rounded();
        }
        left -= panel.mass;
    }
    return panels.back().high;
}

/// Compares one list of places with the panels.
class Comparison {
public:
    Comparison(const std::vector<Panel>& panels, int unit, double noise, Findings& findings)
        : panels_(panels), unit_(unit), noise_(noise), findings_(findings),
          before_(panels.size() + 1), after_(panels.size() + 1), shifts_(panels.size() + 1) {
        for (std::size_t i = 0, back = panels.size(); i < panels.size(); ++i, --back) {
            before_[i + 1] = before_[i] + panels[i].mass;
            after_[back - 1] = after_[back] + panels[back - 1].mass;
        }
    }

    void add(std::span<const double> x, std::span<const double> y) {
        for (std::size_t first = 0; first < x.size() && x.size() > 1;) {
            const auto next = std::ranges::upper_bound(panels_, x[first], {}, &Panel::high);
            const bool is_inside = next != panels_.end() && next->low <= x[first];
            const double end = next == panels_.end() ? infinity
                               : is_inside           ? next->high
                                                     : next->low;
            const auto count =
                static_cast<std::size_t>(
                    std::lower_bound(x.begin() + static_cast<i64>(first), x.end(), end) -
                    x.begin()) -
                first;
            const std::size_t k = smaller(first, x.size() - 2);
            // The refiner has sampled a narrower panel more closely than this.
            if (!is_inside || next->high - next->low > x[k + 1] - x[k]) {
                weigh(x, y, first, count, is_inside ? &*next : nullptr);
                judge(x.subspan(first, count), y.subspan(first, count),
                      is_inside ? static_cast<std::size_t>(next - panels_.begin())
                                : panels_.size());
            }
            first += count;
        }
    }

    [[nodiscard]] double error() const {
        double sum = 0;
        for (const double shift : shifts_) {
            sum += shift;
        }
        return sum / before_.back();
    }

    /// Stretches round a place that is far more wrong than its neighbours. Though it holds no mass
    /// to speak of, it may be the foot of a much narrower peak.
    std::vector<Two<double>> spikes;

private:
    /// Sets the mass that the model lacks round each place. A value that is no number counts as 0.
    void weigh(std::span<const double> x, std::span<const double> y, std::size_t first,
               std::size_t count, const Panel* panel) {
        lacks_.assign(count, 0);
        if (panel != nullptr) {
            panel->densities_at(x.subspan(first, count), lacks_);
        }
        // The unit may be beyond the range of a double, so the two factors share it.
        const int binade = binade_of(larger(std::abs(x[first]), smallest_normal<double>));
        const double for_widths = std::ldexp(1.0, -binade);
        const int exponent = std::clamp(binade - unit_, -2000, 2000);
        const Two<double> for_values{std::ldexp(1.0, exponent / 2),
                                     std::ldexp(1.0, exponent - exponent / 2)};
        const double per_panel = panel == nullptr ? 0 : 1 / (panel->high - panel->low);
        for (std::size_t i = 0; i < count; ++i) {
            const std::size_t k = smaller(first + i, x.size() - 2);
            const double width = x[k + 1] - x[k];
            const double value = is_finite(y[first + i]) ? y[first + i] : 0;
            lacks_[i] = value * for_values.first * (width * for_widths) * for_values.second -
                        lacks_[i] * (width * per_panel);
        }
    }

    void find_spikes(std::span<const double> x, std::span<const double> y) {
        for (std::size_t i = 2; i + 2 < x.size(); ++i) {
            const double lack = lacks_[i];
            if (lack > 64 * larger(std::abs(lacks_[i - 2]), std::abs(lacks_[i + 2])) &&
                lack >= larger(lacks_[i - 1], lacks_[i + 1]) && spikes.size() < most_close_looks &&
                lack > 1e-13 * in_units(y[i], x[i + 1] - x[i], unit_)) {
                spikes.push_back({x[i - 1], x[i + 1]});
            }
        }
    }

    /// The index is past the last panel for places that are outside them all.
    void judge(std::span<const double> x, std::span<const double> y, std::size_t index) {
        double sum = 0;
        double shift = 0;
        double worst = 0;
        for (const double lack : lacks_) {
            sum += lack;
            shift = larger(shift, std::abs(sum));
            worst = larger(worst, std::abs(lack));
        }
        const bool is_inside = index < panels_.size();
        const double total = before_.back();
        const double tail = is_inside ? smaller(before_[index + 1], after_[index]) : 0;
        const double allowed = smaller(2e-11 * noise_ * total, 2e-5 * larger(tail, 1e-12 * total)) +
                               (is_inside ? 4 * panels_[index].error : 0);
        shifts_[index] = larger(shifts_[index], shift);
        if (shift <= allowed) {
            find_spikes(x, y);
            return;
        }
        const auto is_wrong = [&](std::size_t i) {
            return i < x.size() && std::abs(lacks_[i]) >= 1e-3 * worst;
        };
        for (std::size_t i = 0; i < x.size(); ++i) {
            if (is_wrong(i)) {
                std::size_t top = i;
                for (; is_wrong(i); ++i) {
                    top = std::abs(lacks_[i]) > std::abs(lacks_[top]) ? i : top;
                }
                if (y[top] < 0 && is_finite(y[top])) {
                    refuse_value(x[top], y[top]);
                }
                findings_.push_back({x[top], true, y[top]});
            }
        }
    }

    const std::vector<Panel>& panels_;
    int unit_;
    double noise_;
    Findings& findings_;
    std::vector<double> before_; ///< The mass before each panel,
    std::vector<double> after_;  ///< and from it on.
    std::vector<double> shifts_; ///< For each, the most by which its part of the cdf is out.
    std::vector<double> lacks_;
};

} // namespace

Audit::Audit(const DensityFunction& pdf, double low, double high, const DensityOptions& options)
    : pdf_(pdf), low_(low), high_(high), noise_(options.detail_noise) {
    if (options.calls > DensityOptions::most_calls) {
        throw_bad_word("density: calls", "at most 2^26", options.calls);
    }
    if (options.calls == 0) {
        return;
    }
    const double share =
        static_cast<double>(options.calls) / static_cast<double>(DensityOptions{}.calls);
    even_steps_ = steps_from_0_to_1(even_steps * share);
    close_steps_ = steps_from_0_to_1(128);
    fine_ratios_ = ratios_from_1_to_16(fine_ratios * share);
    rough_ratios_ = ratios_from_1_to_16(fine_ratios * share / 16);
    if (is_finite(high - low)) {
        add({low, high - low, even_steps_}, combs_);
    }
}

std::vector<double> Audit::Comb::places() const {
    std::vector<double> x(steps.size());
    std::ranges::transform(steps, x.begin(), [&](double step) { return origin + factor * step; });
    if (factor < 0) {
        std::ranges::reverse(x);
    }
    return x;
}

/// Keeps the places that are between the limits, and calls the function there.
void Audit::add(Comb comb, std::vector<Comb>& to) const {
    const auto first_step_that = [&](auto is_passed) {
        return std::ranges::partition_point(
            comb.steps, [&](double step) { return !is_passed(comb.origin + comb.factor * step); });
    };
    const bool rises = comb.factor > 0;
    const auto begin = first_step_that([&](double x) { return rises ? x > low_ : x < high_; });
    const auto end = first_step_that([&](double x) { return rises ? x >= high_ : x <= low_; });
    if (end - begin < 2) {
        return;
    }
    comb.steps = {begin, end};
    comb.y.assign(comb.steps.size(), std::numeric_limits<double>::quiet_NaN());
    pdf_(comb.places(), comb.y);
    to.push_back(std::move(comb));
}

void Audit::cover_by_ratios(double origin, double nearest, double furthest,
                            std::span<const double> steps) {
    const auto power_of_16 = [](double x) {
        return binade_of(std::clamp(x, 0x1p-900, 0x1p1000)) >> 2;
    };
    for (int k = power_of_16(nearest); k <= power_of_16(furthest); ++k) {
        for (const double side : {-1.0, 1.0}) {
            const double factor = std::ldexp(side, 4 * k);
            if (covered_.emplace(origin, factor).second) {
                add({origin, factor, steps}, combs_);
            }
        }
    }
}

/// Adds the places that the scale of this model calls for.
void Audit::cover(const std::vector<Panel>& panels) {
    const bool has_model = !panels.empty();
    std::array x{0.001, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999};
    for (double& each : x) {
        each = has_model                 ? place_of_share(panels, each)
               : is_finite(high_ - low_) ? low_ + each * (high_ - low_)
                                         : 1;
    }
    const double width = x[6] - x[2];
    if (has_model && !is_finite(high_ - low_) && covered_.emplace(infinity, 0).second) {
        add({x[2] - 16 * width, 33 * width, even_steps_}, combs_);
    }
    auto sizes = x;
    std::ranges::transform(x, sizes.begin(), [](double each) { return std::abs(each); });
    std::ranges::sort(sizes);
    // A density that spreads over hundreds of binades has no one scale, so this takes its middle.
    cover_by_ratios(0, larger(sizes[1], sizes[4] / audit_reach) / audit_reach,
                    smaller(sizes[8], sizes[4] * audit_reach) * audit_reach, fine_ratios_);
    for (const double limit : {low_, high_}) {
        if (is_finite(limit) && limit != 0) {
            cover_by_ratios(limit, std::abs(limit) * 1e-8, std::abs(limit) / 16, rough_ratios_);
        }
    }
}

double Audit::check(const std::vector<Panel>& panels, int unit, Findings& findings) {
    if (even_steps_.empty()) {
        return 0;
    }
    cover(panels);
    if (panels.empty()) {
        for (const Comb& comb : combs_) {
            const auto top = std::ranges::max_element(
                comb.y, {}, [](double y) { return is_finite(y) ? std::abs(y) : 0; });
            if (*top != 0 && is_finite(*top)) {
                findings.push_back({comb.places()[top - comb.y.begin()], true, *top});
                break;
            }
        }
        return 0;
    }
    Comparison comparison(panels, unit, noise_, findings);
    for (const Comb& comb : combs_) {
        comparison.add(comb.places(), comb.y);
    }
    std::vector<Comb> close;
    for (const auto& [from, to] : std::exchange(comparison.spikes, {})) {
        add({from, to - from, close_steps_}, close);
    }
    for (const Comb& comb : close) {
        comparison.add(comb.places(), comb.y);
    }
    return comparison.error();
}

} // namespace lanerng::detail::density
