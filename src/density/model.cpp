// Cuts the survey's panels until a polynomial fits each. Each round is one call of the density.
#include "model.hpp"

#include "audit.hpp"

#include <algorithm>
#include <deque>

namespace lanerng::detail::density {
namespace {

constexpr std::size_t most_breaks = 4096;

class Refiner {
public:
    Refiner(Probe& probe, const Survey& survey, double noise)
        : probe_(probe), unit_(survey.unit), noise_(noise) {
        for (const Panel& panel : survey.panels) {
            order_.push_back(&store_.emplace_back(Part{panel, panel.power != 0}));
            if (panel.power == 0) {
                fresh_.push_back(order_.back());
            }
        }
    }

    /// Gives the panels. They are good enough unless it adds a finding that is not minor.
    std::vector<Panel> run(Findings& findings) {
        if (order_.empty()) {
            return {};
        }
        while (!fresh_.empty()) {
            sample(findings);
            if (!findings.empty()) {
                return {};
            }
            weigh();
            cut();
        }
        std::vector<Panel> panels;
        panels.reserve(order_.size());
        double error = 0;
        const Part* worst = order_[0];
        for (const Part* part : order_) {
            const Panel& panel = panels.emplace_back(part->panel);
            const double forgiven =
                part->is_cap ? panel.mass / 128 : 0; // It moves x by a few doubles.
            const double in_tail =
                2e-5 * larger(part->outside + panel.mass, 1e-12 * total_) + forgiven;
            if (panel.error > smaller(1e-13 * total_ + 1e-11 * noise_ * panel.mass, in_tail)) {
                findings.push_back(part->is_cap
                                       ? Anchor{panel.power > 0 ? panel.low : panel.high, true}
                                       : locate(panel));
                findings.back().is_minor = panel.error <= in_tail;
            }
            error += panel.error;
            worst = panel.error > worst->panel.error ? part : worst;
        }
        if (error > 4e-11 * noise_ * total_) {
            for (Anchor& found : findings) {
                found.is_minor = false;
            }
            if (findings.empty()) {
                probe_.refuse_roughness(worst->panel.low);
            }
        }
        return panels;
    }

private:
    struct Part {
        Panel panel;
        bool is_cap = false;
        double parents_peak = 0;
        double peak = 0;          ///< The highest density among its nodes.
        std::size_t roughest = 0; ///< A node.
        bool hides_peak = false;
        double outside = 0; ///< The mass from it to the nearer end.
    };

    void sample(Findings& findings) {
        std::vector<double> x;
        x.reserve(fresh_.size() * (Panel::degree + 1));
        for (const Part* part : fresh_) {
            for (std::size_t i = 0; i <= Panel::degree; ++i) {
                x.push_back(part->panel.node(i));
            }
        }
        const std::vector<double> y = probe_(x);
        std::size_t at = 0;
        for (Part* part : fresh_) {
            Panel::Samples samples{};
            for (double& sample : samples) {
                sample = in_units(y[at], part->panel.high - part->panel.low, unit_);
                if (sample < -0x1p-48) {
                    refuse_value(x[at], y[at]);
                }
                if (!(sample < 0x1p200)) { // A pole, or a peak so high that the unit must change.
                    findings.push_back({x[at], true, y[at]});
                }
                sample = sample > 0 ? sample : 0;
                part->peak = larger(y[at++], part->peak);
            }
            part->roughest = part->panel.fit(samples);
            // One sample may be the foot of a narrow peak. That is followed for as long as it
            // climbs.
            part->hides_peak = part->panel.power != 0 && part->peak > 2 * part->parents_peak &&
                               part->peak > 2 * larger(y[at - 1], y[at - samples.size()]);
        }
        fresh_.clear();
    }

    void weigh() {
        total_ = 0;
        for (Part* part : order_) {
            part->outside = total_;
            total_ += part->panel.mass;
        }
        double after = 0;
        std::for_each(order_.rbegin(), order_.rend(), [&](Part* part) {
            part->outside = smaller(part->outside, after);
            after += part->panel.mass;
        });
    }

    [[nodiscard]] bool is_good(const Part& part) const {
        const double allowed = smaller(1e-11 * noise_ * part.panel.mass + 4e-15 * total_,
                                       1e-6 * larger(part.outside, 1e-13 * total_));
        return part.is_cap || (part.panel.error <= allowed && !part.hides_peak);
    }

    /// A cut at the roughest node keeps that sample, so nothing that was seen is lost again.
    void cut() {
        std::vector<Part*> next;
        next.reserve(order_.size());
        for (Part* part : order_) {
            const Panel& panel = part->panel;
            double low = panel.low;
            const auto add = [&](double high) {
                next.push_back(&store_.emplace_back(
                    Part{{low, high}, false, larger(part->peak, part->parents_peak)}));
                fresh_.push_back(next.back());
                low = high;
            };
            if (!is_good(*part)) {
                const double least =
                    Panel::least_doubles * larger(spacing_at(low), spacing_at(panel.high));
                const std::size_t middle = Panel::degree / 2;
                for (const std::size_t i :
                     {smaller(part->roughest, middle), larger(part->roughest, middle)}) {
                    if (const double x = panel.node(i); smaller(x - low, panel.high - x) >= least) {
                        add(x);
                    }
                }
            }
            low == panel.low ? next.push_back(part) : add(panel.high);
        }
        order_ = std::move(next);
    }

    /// The very double at which a panel that is too narrow to cut has its pole or its jump.
    Anchor locate(const Panel& panel) {
        std::vector<double> x{panel.low};
        while (x.back() < panel.high &&
               x.size() < 8 * static_cast<std::size_t>(Panel::least_doubles)) {
            x.push_back(neighbour(x.back(), true));
        }
        const std::vector<double> y = probe_(x);
        std::size_t steepest = 1;
        for (std::size_t i = 1; i < y.size(); ++i) {
            if (!is_finite(y[i])) {
                return {x[i], true, y[i]};
            }
            steepest =
                std::abs(y[i] - y[i - 1]) > std::abs(y[steepest] - y[steepest - 1]) ? i : steepest;
        }
        // A power starts from the lower of the two, unless the higher stands far above all others.
        const std::size_t higher = y[steepest - 1] > y[steepest] ? steepest - 1 : steepest;
        const auto is_near = [&](double other) { return other > 1e-6 * y[higher]; };
        return {x[std::ranges::count_if(y, is_near) == 1 ? higher : 2 * steepest - 1 - higher],
                true, y[higher]};
    }

    Probe& probe_;
    int unit_;
    double noise_;
    double total_ = 0;
    std::deque<Part> store_;
    std::vector<Part*> order_;
    std::vector<Part*> fresh_; ///< Those that have no samples yet.
};

/// False if it is outside the limits, or too close to another.
bool add_anchor(std::vector<Anchor>& anchors, const Anchor& added) {
    const auto next = std::ranges::lower_bound(anchors, added.x, {}, &Anchor::x);
    if (next == anchors.begin() || next == anchors.end() || !is_finite(added.x) ||
        are_too_close(next->x, added.x) || are_too_close((next - 1)->x, added.x)) {
        return false;
    }
    anchors.insert(next, added);
    return true;
}

std::vector<Anchor> first_anchors(double low, double high, const std::vector<double>& breaks) {
    if (!(low < high)) {
        refuse_density("low must be below high, got " + to_text(low) + " and " + to_text(high));
    }
    if (are_too_close(low, high)) {
        refuse_density(
            "the limits must be at least 16,384 doubles and 1e-269 apart; move and scale x");
    }
    if (breaks.size() > most_breaks) {
        throw_bad_word("density: the number of breaks", "at most 4096", breaks.size());
    }
    std::vector<Anchor> anchors{{low}, {high}};
    add_anchor(anchors, {0});
    for (const double x : breaks) {
        if (!(x >= low && x <= high)) {
            refuse_density("each break must lie between the limits, got " + to_text(x));
        }
        add_anchor(anchors, {x});
    }
    for (const Anchor& anchor : anchors) {
        if (is_finite(anchor.x) && std::abs(anchor.x) > 0x1p1022) {
            refuse_density("a limit or a break must be infinite, or below 4e307 in size, got " +
                           to_text(anchor.x));
        }
    }
    return anchors;
}

/// False if there is nothing to add. It refuses the density if a finding that matters is too close
/// to an anchor to become one.
bool add_findings(std::vector<Anchor>& anchors, Findings& findings, const Probe& probe) {
    // Of two that are close, the higher is the pole. A NaN's bits come first too.
    std::ranges::stable_sort(findings, std::greater{},
                             [](const Anchor& a) { return bit_cast<u64>(a.value) << 1; });
    const std::size_t before = anchors.size();
    for (const Anchor& found : findings) {
        if (anchors.size() < before + (is_finite(found.value) ? most_breaks : 16)) {
            add_anchor(anchors, found);
        }
    }
    const auto bad = std::ranges::find(findings, false, &Anchor::is_minor);
    if (anchors.size() == before && bad != findings.end()) {
        is_finite(bad->value) ? probe.refuse_roughness(bad->x) : refuse_value(bad->x, bad->value);
    }
    return anchors.size() != before;
}

/// Subnormal values are rounded to multiples of 2^-1074, and that can add up over the panels.
void check_scale(const std::vector<Panel>& panels, int unit) {
    double total = 0;
    double rounding = 0;
    for (const Panel& panel : panels) {
        total += panel.mass;
        rounding += smaller(in_units(0x1p-1074, panel.high - panel.low, unit), 16 * panel.mass);
    }
    if (rounding > 1e-11 * total) {
        refuse_subnormals();
    }
}

} // namespace

Model model_of(const DensityFunction& pdf, double low, double high,
               const std::vector<double>& breaks, const DensityOptions& options) {
    std::vector<Anchor> anchors = first_anchors(low, high, breaks);
    Probe probe(pdf);
    Audit audit(pdf, low, high, options);
    for (;;) {
        Survey first = survey(probe, anchors);
        Findings& findings = first.findings;
        std::vector<Panel> panels = findings.empty()
                                        ? Refiner(probe, first, options.detail_noise).run(findings)
                                        : std::vector<Panel>{};
        if (add_findings(anchors, findings, probe)) {
            continue;
        }
        findings.clear();
        const double error = audit.check(panels, first.unit, findings);
        if (add_findings(anchors, findings, probe)) {
            continue;
        }
        if (panels.empty()) {
            refuse_density("it is 0 wherever it was tried. If it has a narrow peak, give that "
                           "place in breaks");
        }
        check_scale(panels, first.unit);
        return {std::move(panels), error};
    }
}

} // namespace lanerng::detail::density
