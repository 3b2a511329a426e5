#include "audit.hpp"

#include <lanerng/math/exp.hpp>
#include <lanerng/math/sincos.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace lanerng::detail {
namespace {

using AuditReal = Scalar<double, Unseen>;

constexpr std::size_t most_witnesses = 16;
constexpr std::size_t curve_places = 128;
constexpr u64 most_ladder_places = 1 << 13;

/// The places take nothing from the user's generator.
struct FixedUniforms {
    SplitMix64 words;

    double next() { return uniform_by_integers(words.next()); }
};

std::vector<double> values_at_witnesses(Evaluator& evaluator, std::size_t dimensions,
                                        std::size_t count, std::size_t parts) {
    FixedUniforms uniforms{{1}};
    std::vector<double> places(count * dimensions);
    std::ranges::generate(places, [&] { return uniforms.next(); });
    return count == 0 ? places : evaluator.values_at(places, parts);
}

/// Another machine's math library may round them otherwise, perhaps in single precision.
bool are_alike(std::span<const double> now, std::span<const double> before, std::size_t count) {
    for (std::size_t row = 0; row < now.size(); row += count) {
        double most = 0;
        for (const double each : before.subspan(row, count)) {
            most = is_finite(each) ? larger(most, std::abs(each)) : most;
        }
        for (std::size_t i = row; i < row + count; ++i) {
            if (is_finite(before[i]) && std::abs(now[i] - before[i]) > 1e-5 * most) {
                return false;
            }
        }
    }
    return true;
}

double power_of(double base, double exponent) {
    return exp(log<double>(AuditReal(base)) * exponent).value;
}

/// A place on an axis of the unit cube, and the side from which a ladder closes in on it.
struct Approach {
    double place;
    double side;
    double nearest; ///< Any nearer, and x could round to the place itself.
};

/// The lower limit, the upper limit, and then both sides of 0 if that lies between them.
std::vector<Approach> approaches_on(const Domain& domain, std::size_t j) {
    constexpr double finest = 0x1p-52;
    if (domain.axes.empty()) {
        return {{0, 1, finest}, {1, -1, finest}};
    }
    const Axis& axis = domain.axes[j];
    const double blur = 8 * finest * std::abs(axis.origin) / axis.width;
    const bool starts_at_0 =
        axis.origin == 0 && (axis.kind == Axis::finite || axis.kind == Axis::above);
    std::vector<Approach> all{{0, 1, starts_at_0 ? 0x1p-100 : larger(finest, blur)},
                              {1, -1, larger(finest, blur)}};
    const double zero = axis.kind == Axis::whole_line ? 0.5
                        : axis.kind == Axis::finite   ? -axis.origin / axis.width
                                                      : 0;
    if (zero > 0 && zero < 1) {
        all.insert(all.end(), {{zero, 1, 8 * finest}, {zero, -1, 8 * finest}});
    }
    return all;
}

/// Places that close in on a limit along one axis, or on a corner along all of them.
struct Ladder {
    static constexpr std::size_t corner = SIZE_MAX;
    std::size_t axis;
    std::size_t approach;

    [[nodiscard]] bool moves(std::size_t j) const { return axis == corner || axis == j; }
};

class LimitAudit {
public:
    LimitAudit(const IntegrationState& state, const Domain& domain, u64 budget)
        : state_(state), size_(domain.dimensions()),
          sides_(state.method == IntegrationMethod::antithetic ? 2 : 1),
          grid_(state.is_vegas() ? &state.history().map.grid : nullptr) {
        std::vector<Ladder> ladders;
        for (std::size_t j = 0; j < size_; ++j) {
            approaches_.push_back(approaches_on(domain, j));
            for (std::size_t k = 0; k < approaches_[j].size(); ++k) {
                ladders.push_back({j, k});
            }
        }
        // In more dimensions, a corner has too little volume to hide anything.
        const std::size_t corners = size_ < 2 || size_ > 8 || domain.axes.empty() ? 0 : 3;
        for (std::size_t k = 0; k < corners; ++k) {
            ladders.push_back({Ladder::corner, k});
        }
        // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a domain has at least one axis.
        budget = std::min({budget, most_ladder_places, (u64{1} << 22) / size_}) / sides_;
        ladders.resize(smaller<u64>(ladders.size(), budget / 4));
        if (ladders.empty()) {
            return;
        }
        lines_ = size_ == 1 ? 1 : std::clamp<u64>(budget / ladders.size() / 100, 1, 8);
        rungs_ = budget / ladders.size() / lines_;
        for (const Ladder& ladder : ladders) {
            for (u64 line = 0; line < lines_; ++line) {
                add(ladder);
            }
        }
    }

    std::vector<Unseen> run(Evaluator& evaluator) const {
        std::vector<Unseen> all(state_.parts.size());
        if (places_.empty()) {
            return all;
        }
        const std::vector<double> values = evaluator.values_at(places_, all.size());
        for (std::size_t part = 0; part < all.size(); ++part) {
            const Findings found = state_.findings(part);
            const double* const own = &values[part * rungs_of_all() * sides_];
            for (std::size_t first = 0; first < rungs_of_all(); first += lines_ * rungs_) {
                std::vector<double> masses(lines_);
                for (std::size_t line = 0; line < lines_; ++line) {
                    masses[line] = climb(own, first + line * rungs_, found, all[part].swing);
                }
                // One line may run along a ridge by chance, so the highest counts only as the next.
                std::ranges::sort(masses, std::greater{});
                masses[0] = masses[lines_ > 1 ? 1 : 0];
                all[part].mass += std::accumulate(masses.begin(), masses.end(), 0.0) /
                                  static_cast<double>(lines_);
            }
        }
        return all;
    }

private:
    struct Rung {
        double weight; ///< From VEGAS's grid.
        double share;  ///< Of all the samples, that would fall in the part that it stands for.
    };

    [[nodiscard]] std::size_t rungs_of_all() const { return ladder_rungs_.size(); }

    [[nodiscard]] Approach approach_of(const Ladder& ladder, std::size_t j) const {
        return approaches_[j][ladder.approach < approaches_[j].size() ? ladder.approach : 0];
    }

    /// The other coordinates are random, and the same on every rung.
    void add(const Ladder& ladder) {
        const bool is_corner = ladder.axis == Ladder::corner;
        std::vector<double> fixed(size_);
        double nearest = 0;
        for (std::size_t j = 0; j < size_; ++j) {
            fixed[j] = uniforms_.next();
            if (ladder.moves(j)) {
                fixed[j] = is_corner ? fixed[j] : 1;
                nearest = larger(nearest, approach_of(ladder, j).nearest / fixed[j]);
            } else if (grid_ != nullptr) {
                fixed[j] = grid_->axis(j).point_at(fixed[j] * static_cast<double>(grid_->bins()));
            }
        }
        // It starts where the samples begin to thin out.
        const double power = is_corner ? static_cast<double>(size_) : 1;
        double distance =
            smaller(0.25, power_of(256 / static_cast<double>(state_.samples()), 1 / power));
        const double ratio = larger(
            0.25, power_of(smaller(nearest / distance, 1.0), 1 / static_cast<double>(rungs_)));
        for (std::size_t k = 0; k < rungs_; ++k, distance *= ratio) {
            add_rung(ladder, fixed, distance,
                     power_of(distance, power) - power_of(distance * ratio, power));
        }
    }

    void add_rung(const Ladder& ladder, std::span<const double> fixed, double distance,
                  double share) {
        const std::size_t start = places_.size();
        Rung rung{1, share};
        for (std::size_t j = 0; j < size_; ++j) {
            const Approach approach = approach_of(ladder, j);
            const double u =
                ladder.moves(j) ? approach.place + approach.side * distance * fixed[j] : fixed[j];
            rung.share = u > 0 && u < 1 ? rung.share : 0;
            places_.push_back(u > 0 && u < 1 ? u : 0.5);
            if (grid_ != nullptr) {
                const double weight = grid_->weight_at(j, places_.back());
                rung.weight *= weight;
                rung.share /= ladder.moves(j) ? weight : 1;
            }
        }
        for (std::size_t j = 0; sides_ == 2 && j < size_; ++j) {
            places_.push_back(smaller(1 - places_[start + j], 1 - 0x1p-53));
        }
        ladder_rungs_.push_back(rung);
    }

    /// A value that is further out than any sample's shows mass that the error bar knows nothing
    /// of.
    double climb(const double* values, std::size_t first, const Findings& found,
                 double& swing) const {
        double mass = 0;
        double before = found.value;
        double step = 0;
        int turns = 0;
        for (std::size_t i = first; i < first + rungs_; ++i) {
            const double* const pair = values + i * sides_;
            const double value = (pair[0] / 2 + pair[sides_ - 1] / 2) * ladder_rungs_[i].weight;
            if (!is_finite(value)) {
                continue;
            }
            swing = larger(swing, std::abs(pair[0] - pair[sides_ - 1]));
            const double excess = std::abs(value - found.value) - 2 * found.largest_deviation -
                                  100 * rounding_error * (std::abs(found.value) + swing);
            if (excess > 0) {
                turns += (value - before) * step < 0 ? 1 : 0;
                step = value - before;
                // A formula that cancels near its limit gives noise there, which jumps about.
                if (turns > 2) {
                    break;
                }
                mass += excess * ladder_rungs_[i].share;
            }
            before = value;
        }
        return mass;
    }

    const IntegrationState& state_;
    std::size_t size_;
    std::size_t sides_;
    const vegas::Grid* grid_;
    std::vector<std::vector<Approach>> approaches_;
    FixedUniforms uniforms_{{2}};
    std::size_t lines_ = 1; ///< Of each ladder, each through other coordinates.
    std::size_t rungs_ = 0; ///< Of each line.
    std::vector<double> places_;
    std::vector<Rung> ladder_rungs_;
};

[[noreturn]] void refuse_other_integrand() {
    throw std::invalid_argument(
        "checkpoint: it is of another integrand; to go on, give the same one");
}

} // namespace

std::vector<double> find_witnesses(Evaluator& evaluator, const IntegrationState& state,
                                   u64 samples) {
    return values_at_witnesses(evaluator, state.dimensions,
                               smaller<u64>(samples / 200, most_witnesses), state.parts.size());
}

Verdict compare_witnesses(Evaluator& evaluator, const IntegrationState& state, std::size_t parts) {
    const std::size_t count = state.witnesses.size() / state.parts.size();
    const auto find = [&] {
        std::vector<double> all =
            values_at_witnesses(evaluator, state.dimensions, count, state.parts.size());
        all.resize(count * parts);
        return all;
    };
    const std::vector<double> now = find();
    if (are_alike(now, state.witnesses, count)) {
        const auto tells = [](double each) { return each != 0 && is_finite(each); };
        return std::ranges::any_of(now, tells) ? Verdict::same : Verdict::unknown;
    }
    return are_alike(find(), now, count) ? Verdict::different : Verdict::unknown;
}

void require_same_witnesses(Evaluator& evaluator, const IntegrationState& resumed) {
    if (compare_witnesses(evaluator, resumed, resumed.parts.size()) == Verdict::different) {
        refuse_other_integrand();
    }
}

void require_same_mean(const IntegrationState& resumed, const IntegrationState& now) {
    const auto before = static_cast<double>(resumed.samples());
    const auto all = static_cast<double>(now.samples());
    for (std::size_t j = 0; !now.is_vegas() && before != 0 && j < now.parts.size(); ++j) {
        const Tally& whole = now.parts[j].tally;
        const bool has_enough =
            std::min(before, all - before) >= 10 * all * whole.scatter.concentration;
        const double deviation = whole.standard_error() * std::sqrt((all - before) / before);
        if (has_enough && std::abs(whole.gap_to(resumed.parts[j].tally)) >
                              7 * deviation + 1e-9 * std::abs(whole.mean())) {
            refuse_other_integrand();
        }
    }
}

u64 JumpFinder::places_for(u64 samples) {
    return samples < 1 << 14 ? 0 : std::clamp<u64>(samples >> 15, 1, 8) * curve_places;
}

double JumpFinder::largest(Evaluator& evaluator, const IntegrationState& state, u64 samples,
                           std::size_t part) {
    const std::size_t curves = places_for(samples) / curve_places;
    while (jumps_.size() < curves) {
        // Each coordinate is a cosine with a phase of its own, so that the curve has no corner.
        SplitMix64 phases{3 + jumps_.size()};
        std::vector<double> places(curve_places * state.dimensions);
        for (std::size_t j = 0; j < state.dimensions; ++j) {
            const u64 phase = phases.next();
            for (std::size_t i = 0; i < curve_places; ++i) {
                const double turn =
                    static_cast<double>((i + phase % curve_places) % curve_places) / curve_places;
                const double cosine = sincos_of_turn<double>(AuditReal(turn)).cos.value;
                places[i * state.dimensions + j] = 0.5 + cosine * (0.5 - 0x1p-40);
            }
        }
        const std::vector<double> values = evaluator.values_at(places, state.parts.size());
        std::vector<double>& jumps = jumps_.emplace_back(state.parts.size());
        for (std::size_t at = 0; at < values.size(); ++at) {
            const auto y = [&](std::size_t k) {
                return values[at - at % curve_places + (at + k) % curve_places];
            };
            // A fourth difference is tiny where the values are smooth, and up to three times a
            // jump.
            const double difference = std::abs(y(0) - 4 * y(1) + 6 * y(2) - 4 * y(3) + y(4));
            double& jump = jumps[at / curve_places];
            jump = is_finite(difference) ? larger(jump, difference) : HUGE_VAL;
        }
    }
    double most = curves == 0 ? HUGE_VAL : 0;
    for (std::size_t k = 0; k < curves; ++k) {
        most = larger(most, jumps_[k][part]);
    }
    return most;
}

std::vector<Unseen> audit_limits(Evaluator& evaluator, const IntegrationState& state,
                                 const Domain& domain, u64 places) {
    return LimitAudit(state, domain, places).run(evaluator);
}

} // namespace lanerng::detail
