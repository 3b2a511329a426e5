#include "state.hpp"

#include "points.hpp"
#include "sequence/rewind.hpp"

#include <utility>

namespace lanerng::detail {
namespace {

/// A hash (FNV-1a over words) of where the domain puts 64 fixed points. That is the same in every
/// release, however the distributions are held.
u64 fingerprint_of(const Domain& domain) {
    AnyEngine engine = AnyEngine::from(Mrg32k3a());
    Points points(domain, Isa::automatic, true);
    points.draw(points.source(engine), 64);
    points.place();
    u64 hash = 0xcbf29ce484222325U + (domain.has_seeds ? 1 : 0);
    for (const std::span<const double> column : points.by_coordinate()) {
        for (const double x : column) {
            hash = (hash ^ (hash >> 32) ^ bit_cast<u64>(x)) * 0x100000001b3U;
        }
    }
    return hash;
}

bool add_to_part(Part& part, const BlockResult& block, bool is_sobol, double volume) {
    part.tally.merge(Tally::of(block.sum));
    if (is_sobol) {
        part.sobol.add(block, part.tally);
    }
    return is_finite(part.tally.mean() * volume) && is_finite(part.tally.scatter.size) &&
           is_finite(block.sum.spread);
}

bool add_to_history(vegas::History& history, const BlockResult& block, const vegas::Layout& layout,
                    double volume) {
    history.add(layout, block);
    return history.open.samples != 0 || (is_finite(history.iterations.back().value * volume) &&
                                         is_finite(history.iterations.back().error.size));
}

} // namespace

IntegrationState start_state(const Piece& piece, const Domain& domain, IntegrationMethod method) {
    if (method == IntegrationMethod::vegas && domain.dimensions() > 1000) {
        throw_bad_word("expectation: the number of coordinates", "at most 1000 for VEGAS",
                       domain.dimensions());
    }
    IntegrationState state{piece, method, domain.dimensions(), fingerprint_of(domain), 0,
                           {{}},  {},     domain.formula};
    if (state.is_vegas()) {
        state.parts[0].vegas.emplace(state.dimensions);
        state.domain = std::make_shared<const Domain>(domain);
    }
    return state;
}

bool IntegrationState::add(const BlockResult& block, const vegas::Layout* layout, double volume) {
    if (samples() != 0) {
        require_same_parts(parts.size(), block.sum.parts);
    }
    parts.resize(block.sum.parts);
    const std::size_t open = is_vegas() ? history().iterations.size() : 0;
    std::vector<double> between(parts.size() == 1 ? 0 : parts.size());
    bool fits = true;
    // The first part comes last, since the others follow its open iteration.
    for (std::size_t j = parts.size(); j-- > 0;) {
        const BlockResult other = j == 0 ? BlockResult{} : part_of(block, j);
        const BlockResult& own = j == 0 ? block : other;
        Part& part = parts[j];
        if (is_vegas()) {
            if (j != 0) {
                part.vegas = part.vegas ? std::move(part.vegas) : vegas::History::follower();
                part.vegas->open.samples = history().open.samples;
            }
            fits = add_to_history(*part.vegas, own, *layout, volume) && fits;
        } else {
            if (!between.empty()) {
                between[j] = part.tally.deviation_between(Tally::of(own.sum));
            }
            fits = add_to_part(part, own, is_sobol(), volume) && fits;
        }
    }
    if (parts.size() > 1 && !is_sobol()) {
        joints.resize(open + 1);
        joints[open].merge(joint_of(block), 1, between);
    }
    if (parts.size() > 1 && is_vegas() && history().open.samples == 0) {
        // An iteration that has dropped out of the estimate never comes back.
        const std::vector<double> weights = history().weights();
        for (std::size_t i = 0; weights[i] == 0; ++i) {
            joints[i] = {};
        }
    }
    return fits;
}

IntegrationState IntegrationState::before_iteration() const {
    IntegrationState state = *this;
    const LongCount draws = draws_for(history().open.taken);
    for (Part& part : state.parts) {
        part.vegas->open = {};
    }
    state.joints.resize(std::min(joints.size(), history().iterations.size()));
    state.piece.cursor.engine = engine_before(piece, draws);
    state.piece.stand_at(piece.drawn() - draws);
    return state;
}

Findings IntegrationState::findings(std::size_t part, double jump) const {
    const Part& own = parts[part];
    return is_vegas()   ? own.vegas->findings()
           : is_sobol() ? own.sobol.findings(jump)
                        : Findings::of(own.tally, method == IntegrationMethod::antithetic);
}

std::vector<double> IntegrationState::correlation() const {
    Joint all = joints.empty() ? Joint{} : joints[0];
    if (is_sobol()) {
        std::vector<double> gaps;
        for (const Part& part : parts) {
            gaps.insert(gaps.end(), part.sobol.settled_gaps.begin(), part.sobol.settled_gaps.end());
        }
        all = Joint::of(gaps, parts.size());
    } else if (is_vegas() && !joints.empty() && !history().iterations.empty()) {
        all = {};
        const std::vector<double> weights = history().weights();
        for (std::size_t i = 0; i < weights.size(); ++i) {
            all.merge(joints[i], weights[i]);
        }
    }
    return all.correlation(parts.size());
}

} // namespace lanerng::detail
