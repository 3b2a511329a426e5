// From each anchor, a ladder of places leads away in each direction, at distances that double. It
// starts at the next double, and ends halfway to the next anchor, or where the doubles end.
#include "survey.hpp"

#include <algorithm>
#include <iterator>
#include <limits>
#include <optional>

namespace lanerng::detail::density {
namespace {

/// A panel that touches an anchor reaches this rung, which is Panel::least_doubles from it.
constexpr std::size_t cap_rung = 10;
constexpr int nothing = -10000;

// A rung's score is about log2 of the mass near it. These say how far below the best score it is
// that the mass is negligible, that a tail may end, and that a negative value is only rounding.
constexpr int negligible = 80;
constexpr int tail_end = 60;
constexpr int rounding = 50;

double first_distance(double anchor) { return larger(spacing_at(anchor), 0x1p-910); }

struct Ladder {
    Anchor anchor;
    bool is_endless;
    std::vector<double> x;
    std::vector<double> y{};
    /// Outside these rungs the formula gave no number, as many do when a part of them overflows.
    std::size_t first = 0;
    std::size_t last = 0;

    Ladder(const Anchor& from, double toward) : anchor(from), is_endless(!is_finite(toward)) {
        const double end =
            is_endless ? std::copysign(larger(0x1p1022, std::abs(from.x) / 2 + 0x1p1023), toward)
                       : from.x / 2 + toward / 2;
        const double reach = smaller(std::abs(end - from.x), largest<double>) * 0.75;
        for (double distance = first_distance(from.x); distance < reach;) {
            x.push_back(from.x + (toward < from.x ? -distance : distance));
            distance *= 2;
        }
        x.push_back(end);
    }

    [[nodiscard]] double distance(std::size_t j) const { return std::abs(x[j] - anchor.x); }
    [[nodiscard]] int score(std::size_t j) const {
        return y[j] == 0 || !is_finite(y[j]) ? nothing : binade_of(y[j]) + binade_of(distance(j));
    }
    [[nodiscard]] std::size_t floor() const { return first + cap_rung; }

    /// The first rung, or the last, whose score is at least that. It is past the last if none is.
    [[nodiscard]] std::size_t find(int least, bool from_the_end = false) const {
        for (std::size_t k = floor(); k <= last; ++k) {
            if (const std::size_t j = from_the_end ? last + floor() - k : k; score(j) >= least) {
                return j;
            }
        }
        return last + 1;
    }
};

/// Sets the ladder's range of rungs. A lone place with no number, such as a pole, becomes a
/// finding.
void find_numbers(Ladder& ladder, Findings& findings) {
    const auto is_number = [](double y) { return is_finite(y); };
    const std::vector<double>& y = ladder.y;
    ladder.first = std::ranges::find_if(y, is_number) - y.begin();
    // Where x / scale is subnormal, a formula may give a number and no number by turns.
    for (std::size_t j = ladder.first; j < y.size() && ladder.distance(j) < 0x1p-600; ++j) {
        ladder.first = is_number(y[j]) ? ladder.first : j + 1;
    }
    if (ladder.first != 0 && (ladder.anchor.is_found || ladder.floor() + 1 >= y.size())) {
        const std::size_t j = ladder.anchor.is_found ? 0 : smaller(ladder.first - 1, y.size() - 1);
        refuse_value(ladder.anchor.is_found ? ladder.anchor.x : ladder.x[j], y[j]);
    }
    ladder.last = y.size() - 1;
    while (ladder.is_endless && ladder.last > ladder.floor() + 1 && !is_number(y[ladder.last])) {
        --ladder.last;
    }
    for (std::size_t j = ladder.first; j <= ladder.last; ++j) {
        if (!is_number(y[j])) {
            findings.push_back({ladder.x[j], true, y[j]});
        }
    }
}

[[noreturn]] void refuse_tail(const Ladder& ladder, std::size_t j) {
    refuse_density(
        "it is not integrable, or its tail is too heavy for doubles: much of its mass lies "
        "as far out as x = " +
        to_text(ladder.x[j]) + ". If it ends, give that limit");
}

void check_rungs(const Ladder& ladder, int best) {
    for (std::size_t j = ladder.first; j <= ladder.last; ++j) {
        if (ladder.y[j] < 0 && ladder.score(j) >= best - rounding) {
            const std::size_t worst = ladder.find(best - 2);
            const bool is_plain = worst <= ladder.last && ladder.y[worst] < 0;
            refuse_value(ladder.x[is_plain ? worst : j], ladder.y[is_plain ? worst : j]);
        }
    }
    const std::size_t end = ladder.find(best - tail_end, true);
    if (!ladder.is_endless || end > ladder.last) {
        return;
    }
    // A formula whose parts overflow may fall to 0 at once, though its tail goes on.
    const bool stops_short = end < ladder.last && ladder.y[end + 1] == 0 &&
                             (ladder.distance(end) > 0x1p500 || end > ladder.find(best - 4) + 100);
    const std::size_t after = ladder.last + 1;
    if (after < ladder.y.size() && end + 1 >= ladder.last && ladder.y[after] != infinity &&
        ladder.distance(end) < 0x1p100) {
        refuse_value(ladder.x[after], ladder.y[after]);
    }
    // A formula that is truly infinite far out rises to that, and stays there.
    const bool has_overflowed =
        after < ladder.y.size() && end + 1 >= ladder.last && ladder.distance(end) < 0x1p100 &&
        (ladder.y[ladder.last] < ladder.y[ladder.last - 1] ||
         std::any_of(&ladder.y[after], &ladder.y.back(), [](double y) { return std::isnan(y); }));
    if (has_overflowed) {
        refuse_density("a part of its formula overflows at x = " + to_text(ladder.x[after]) +
                       ", before its mass has ended. Compute it as exp of a sum of logarithms");
    }
    if (stops_short || end + 1 >= ladder.last) {
        refuse_tail(ladder, end);
    }
}

/// The panel from the anchor to rung j. Nearer than the floor, the density is taken to be a power.
Panel cap_of(const Ladder& ladder, std::size_t j, int best) {
    const double width = ladder.distance(j);
    const double side = ladder.x[j] < ladder.anchor.x ? -1 : 1;
    Panel cap{smaller(ladder.anchor.x, ladder.x[j]), larger(ladder.anchor.x, ladder.x[j]),
              in_units(larger(ladder.y[j], 0.0), width, best), 0, side};
    const std::size_t first = ladder.first;
    if (j != ladder.floor() || larger(ladder.score(j), ladder.score(first)) < best - negligible) {
        return cap;
    }
    const bool has_overflowed =
        first != 0 && ladder.y[first - 1] == infinity && ladder.y[first] > 0x1p900;
    if (first != 0 && !has_overflowed && ladder.score(j) >= best - rounding + 10) {
        refuse_value(ladder.x[first - 1], ladder.y[first - 1]);
    }
    // Far from 0, even so few doubles may span a visible slope of a smooth density.
    const double rise = ladder.y[j] - ladder.y[first];
    const double bend = std::abs(ladder.y[j - 1] - ladder.y[first] - rise * (511.0 / 1023));
    if (std::abs(rise) > 1e-5 * ladder.y[j] && std::abs(rise) < 1e-2 * ladder.y[j] &&
        bend < 1e-2 * std::abs(rise)) {
        cap.mass = in_units(ladder.y[j - 1], width, best);
        cap.error = in_units(bend, width, best);
        return cap;
    }
    const auto power_to = [&](std::size_t k) {
        const double ratio = ladder.distance(k) / ladder.distance(first);
        return ln(ladder.y[k] / ladder.y[first] * ratio) / ln(ratio);
    };
    const double power = power_to(first + 5);
    const double near = in_units(ladder.y[first], ladder.distance(first), best);
    if (power < 5e-4 && ladder.score(first) >= best - tail_end && ladder.y[j] > 0 &&
        power_to(j) < 5e-4) {
        refuse_density("it is not integrable at x = " + to_text(ladder.anchor.x) +
                       ", or its pole there is too steep for doubles");
    }
    if (!(power >= 5e-4 && power < 100)) {
        cap.error = larger(cap.mass, near * Panel::least_doubles);
        return cap;
    }
    const double at_end = near * e_to(power * ln(width / ladder.distance(first)));
    cap.error =
        at_end / power * std::abs(power_to(first + 3) / power - 1) + std::abs(at_end - cap.mass);
    cap.mass = at_end / power;
    cap.power = side * power;
    return cap;
}

/// The distances, as binades, at which the density is sampled finely, in case it has other peaks.
struct Comb {
    int least = 2000;
    int most = -2000;
};

/// The ladder's panels, from the anchor outward.
std::vector<Panel> panels_of(const Ladder& ladder, int best, const std::optional<Comb>& comb) {
    const auto is_combed = [&](std::size_t j) {
        const int binade = binade_of(ladder.distance(j));
        return comb && j >= ladder.floor() + 3 &&
               ((binade >= comb->least && binade <= comb->most) ||
                (!ladder.is_endless && j + 4 >= ladder.last));
    };
    const auto matters = [&](std::size_t j) {
        return is_combed(j) || larger(ladder.score(j), ladder.score(j + 1)) >= best - negligible;
    };
    std::size_t inner = ladder.floor();
    std::size_t outer = ladder.last;
    while (inner < outer && !matters(inner) && ladder.score(ladder.first) < best - negligible) {
        ++inner;
    }
    while (ladder.is_endless && outer > inner && !matters(outer - 1)) {
        --outer;
    }
    std::vector<Panel> panels{cap_of(ladder, inner, best)};
    const auto add = [&](double from, double to) {
        panels.push_back({smaller(from, to), larger(from, to)});
    };
    std::size_t j = inner; // One panel serves for as long as the density is nearly level.
    while (j < outer && !is_combed(j) &&
           std::abs(ladder.y[j + 1] - ladder.y[inner]) <= ladder.y[inner] / 64) {
        ++j;
    }
    if (j != inner) {
        add(ladder.x[inner], ladder.x[j]);
    }
    for (; j < outer; ++j) {
        const int parts = is_combed(j) ? 8 : 1;
        const auto cut = [&](int k) {
            return k == parts ? ladder.x[j + 1]
                              : ladder.x[j] + (ladder.x[j + 1] - ladder.x[j]) / parts * k;
        };
        for (int k = 0; k < parts; ++k) {
            add(cut(k), cut(k + 1));
        }
    }
    return panels;
}

/// For a density that is 0 on every rung: the highest of 128 places between each two.
Findings search_between_rungs(Probe& probe, const std::vector<Ladder>& ladders) {
    std::vector<double> x;
    for (const Ladder& ladder : ladders) {
        for (std::size_t j = ladder.floor(); j < ladder.last && ladders.size() <= 8; ++j) {
            for (int k = 1; k < 128 && std::abs(binade_of(ladder.distance(j))) <= 400; ++k) {
                x.push_back(ladder.x[j] + (ladder.x[j + 1] - ladder.x[j]) / 128 * k);
            }
        }
    }
    std::vector<double> y = probe(x);
    std::ranges::replace_if(
        y, [](double each) { return !is_finite(each); }, 0);
    const auto highest =
        std::ranges::max_element(y, {}, [](double each) { return std::abs(each); });
    if (highest == y.end() || *highest == 0) {
        return {};
    }
    return {{x[highest - y.begin()], true, *highest}};
}

} // namespace

std::vector<double> Probe::operator()(const std::vector<double>& x) {
    points_ += x.size();
    std::vector<double> y(x.size(), std::numeric_limits<double>::quiet_NaN());
    if (x.empty()) {
        return y;
    }
    if (points_ > 6 << 20 || ++batches_ > 1 << 14) {
        refuse_roughness(x[x.size() / 2]);
    }
    pdf_(x, y);
    for (const double each : y) {
        highest_ = larger(highest_, each);
    }
    return y;
}

void refuse_value(double x, double value) {
    refuse_density("it must be a number that is finite and not negative, got " +
                   (std::isnan(value) ? "NaN" : to_text(value)) + " at x = " + to_text(x));
}

void refuse_subnormals() {
    refuse_density("its values are so small that doubles lose their digits. Scale it up, as by "
                   "computing its logarithm and subtracting a fixed number before exp");
}

void Probe::refuse_roughness(double x) const {
    if (highest_ < 0x1p-1030) {
        refuse_subnormals();
    }
    refuse_density(
        "it is too rough near x = " + to_text(x) +
        " to be integrated to ten digits. If it has a pole or many jumps there, give them "
        "in breaks; if its formula loses digits, rewrite that");
}

bool are_too_close(double a, double b) {
    return is_finite(a) && is_finite(b) &&
           std::abs(a - b) <
               16 * Panel::least_doubles * larger(first_distance(a), first_distance(b));
}

double in_units(double value, double width, int unit) {
    if (value == 0) {
        return 0;
    }
    int exponents[2] = {};
    const double product = std::frexp(value, &exponents[0]) * std::frexp(width, &exponents[1]);
    return std::ldexp(product, exponents[0] + exponents[1] - unit);
}

Survey survey(Probe& probe, const std::vector<Anchor>& anchors) {
    std::vector<Ladder> ladders;
    std::vector<double> x;
    for (std::size_t i = 0; i < 2 * (anchors.size() - 1); ++i) {
        if (const Anchor& from = anchors[(i + 1) / 2]; is_finite(from.x)) {
            ladders.emplace_back(from, anchors[i / 2 + 1 - i % 2].x);
            x.insert(x.end(), ladders.back().x.begin(), ladders.back().x.end());
        }
    }
    const std::vector<double> y = probe(x);
    Survey found{.panels = {}, .unit = nothing, .findings = {}};
    auto next = y.begin();
    for (Ladder& ladder : ladders) {
        ladder.y.assign(next, next + std::ssize(ladder.x));
        next += std::ssize(ladder.x);
        find_numbers(ladder, found.findings);
        for (std::size_t j = ladder.first; j <= ladder.last; ++j) {
            found.unit = larger(found.unit, ladder.score(j));
        }
    }
    if (found.findings.empty() && found.unit == nothing) {
        found.findings = search_between_rungs(probe, ladders);
    }
    if (!found.findings.empty() || found.unit == nothing) {
        return found;
    }
    Comb comb;
    for (const Ladder& ladder : ladders) {
        check_rungs(ladder, found.unit);
        if (const std::size_t inner = ladder.find(found.unit - 4); inner <= ladder.last) {
            const double far = ladder.distance(ladder.find(found.unit - 4, true));
            comb = {smaller(comb.least, binade_of(ladder.distance(inner)) - 3),
                    larger(comb.most, binade_of(larger(far, std::abs(ladder.anchor.x))) + 14)};
        }
    }
    for (const Ladder& ladder : ladders) {
        std::vector<Panel> own = panels_of(
            ladder, found.unit, anchors.size() <= 32 ? std::optional(comb) : std::nullopt);
        if (ladder.x[0] < ladder.anchor.x) {
            std::ranges::reverse(own);
        }
        found.panels.insert(found.panels.end(), own.begin(), own.end());
    }
    return found;
}

} // namespace lanerng::detail::density
