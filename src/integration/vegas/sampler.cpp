// Weighted points and unweighted events from a grid. Both are made in blocks, each with its own
// draws.
#include "core/float_mode.hpp"
#include "core/names.hpp"
#include "integration/points.hpp"
#include "integration/state.hpp"

#include <lanerng/detail/base/parallel.hpp>
#include <lanerng/vegas_grid.hpp>

#include <algorithm>
#include <cmath>

namespace lanerng {
namespace detail {
namespace {

/// Makes one block of weighted points at a time.
class GridWalker {
public:
    GridWalker(const Domain& domain, const vegas::Grid& grid, Isa isa, bool by_coordinate)
        : domain_(domain), grid_(grid), nearest_(vegas::nearest_approaches(domain_)),
          points_(domain_, isa, by_coordinate), by_coordinate_(by_coordinate) {}

    /// Makes `count` points. After each batch of them it calls use(points, first, weights).
    template <class Use> void walk(AnyEngine& engine, std::size_t count, Use use) {
        const auto bins = static_cast<double>(grid_.bins());
        for (std::size_t done = 0; done < count; done += points_.capacity()) {
            const std::span weights(weights_.data(), smaller(points_.capacity(), count - done));
            points_.draw(points_.source(engine), weights.size());
            double* u = points_.draws();
            for (double& weight : weights) {
                weight = domain_.volume;
                for (std::size_t j = 0; j < grid_.dimensions; ++j, ++u) {
                    const vegas::Edges edges = grid_.axis(j);
                    weight *= edges.width(static_cast<std::size_t>(*u * bins)) * bins;
                    *u = std::clamp(edges.point_at(*u * bins), nearest_[j], 1 - nearest_[j]);
                }
            }
            points_.place();
            for (std::size_t i = 0; points_.weights() != nullptr && i < weights.size(); ++i) {
                weights[i] *= points_.weights()[i];
            }
            use(done, weights);
        }
    }

    [[nodiscard]] const Points& points() const { return points_; }

    void append_point(std::size_t i, std::vector<double>& to) const {
        for (std::size_t j = 0; j < grid_.dimensions; ++j) {
            to.push_back(by_coordinate_ ? points_.by_coordinate()[j][i]
                                        : points_.by_point()[i * grid_.dimensions + j]);
        }
    }

private:
    const Domain& domain_;
    const vegas::Grid& grid_;
    std::vector<double> nearest_;
    Points points_;
    bool by_coordinate_;
    std::array<double, block_samples> weights_{};
};

/// Calls work(walker, engine, i) for each block i, with the engine at that block's draws. If that
/// returns false, some later blocks are left out.
template <class Make, class Work>
void for_each_grid_block(const AnyEngine& origin, u64 blocks, u64 doubles_in_block,
                         unsigned requested, Make make, Work work) {
    const auto threads = static_cast<unsigned>(smaller<u64>(thread_count(requested), blocks));
    const u64 share = divide_up<u64>(blocks, larger(threads, 1U));
    for_each_task(threads, threads, [&](std::size_t thread) {
        GridWalker walker = make();
        AnyEngine engine = origin;
        engine.jump(engine.draws_for_doubles(LongCount{thread * share} * doubles_in_block));
        const u64 end = smaller(blocks, (thread + 1) * share);
        for (u64 i = thread * share; i < end && work(walker, engine, i);) {
            ++i;
        }
    });
}

/// What one block of trials found.
struct Trials {
    std::vector<double> points; ///< Those that were accepted,
    std::vector<u32> places;    ///< and their places in the block.
    double sum = 0;
    double above = 0;
    double most = 0;
    std::exception_ptr thrown;
};

class EventMaker {
public:
    EventMaker(const IntegrationState& state, Piece& piece, const Integrand& f, unsigned threads)
        : domain_(*state.domain), grid_(state.history().map.grid.for_events()), piece_(piece),
          f_(f), threads_(threads), doubles_in_block_(block_samples * (state.dimensions + 1)) {}

    /// Runs up to so many blocks, and calls take(trials) for each in turn until that returns false.
    /// The piece moves past those that were taken.
    template <class Take> void run_round(u64 blocks, double bound, Take take) {
        const u64 draws = piece_.origin.draws_for_doubles({doubles_in_block_}).low;
        std::vector<Trials> all(std::clamp<u64>(piece_.cursor.left.saturated() / draws, 1, blocks));
        if (piece_.cursor.left < LongCount{draws}) {
            throw SegmentExhausted("out of draws: the generator has too few for these events");
        }
        const bool by_coordinate = f_.by_batch || f_.several_by_batch;
        for_each_grid_block(
            piece_.cursor.engine, all.size(), doubles_in_block_, threads_,
            [&] { return GridWalker(domain_, grid_, Isa::automatic, by_coordinate); },
            [&](GridWalker& walker, AnyEngine& engine, u64 i) {
                try {
                    try_block(walker, engine, bound, all[i]);
                } catch (...) {
                    all[i].thrown = std::current_exception();
                }
                return !all[i].thrown;
            });
        u64 taken = 0;
        do {
            if (all[taken].thrown) {
                std::rethrow_exception(all[taken].thrown);
            }
        } while (take(all[taken++]) && taken < all.size());
        advance(piece_, taken * draws);
    }

private:
    void try_block(GridWalker& walker, AnyEngine& engine, double bound, Trials& found) const {
        Tile tile;
        walker.points().source(engine).fill(tile.bytes, block_samples);
        BatchValues values;
        walker.walk(engine, block_samples, [&](std::size_t first, std::span<const double> weights) {
            evaluate(f_, walker.points(), weights.size(), values);
            const std::span<const double> y = values[0];
            for (std::size_t i = 0; i < y.size(); ++i) {
                const double term = y[i] == 0 ? 0 : y[i] * weights[i];
                if (!(y[i] >= 0 && is_finite(term))) {
                    std::vector<double> point;
                    walker.append_point(i, point);
                    throw IntegrandError("events: f must be finite and not negative, got " +
                                             (std::isnan(y[i]) ? "NaN" : to_text(y[i])) + " at " +
                                             text_of_point(point),
                                         point);
                }
                found.sum += term;
                found.above += larger(term - bound, 0.0);
                found.most = larger(found.most, term);
                if (tile.as<double>()[first + i] * bound < term) {
                    walker.append_point(i, found.points);
                    found.places.push_back(static_cast<u32>(first + i));
                }
            }
        });
    }

    const Domain& domain_;
    vegas::Grid grid_;
    Piece& piece_;
    const Integrand& f_;
    unsigned threads_;
    u64 doubles_in_block_;
};

void check_point_count(const char* subject, std::size_t count, std::size_t dimensions) {
    if (count > (u64{1} << 40) / dimensions) {
        throw_bad_word(subject, "such that the points have at most 2^40 coordinates", count);
    }
}

} // namespace
} // namespace detail

VegasGrid Estimate::grid() const {
    if (!detail_state || !detail_state->is_vegas()) {
        throw std::invalid_argument("only the estimate of a VEGAS run has a grid");
    }
    return VegasGrid(detail_state);
}

VegasGrid::VegasGrid(std::string_view checkpoint, const detail::Domain& domain)
    : state_(std::make_shared<const detail::IntegrationState>(
          detail::load_vegas_state(checkpoint, domain))) {}

std::size_t VegasGrid::dimensions() const { return state_->dimensions; }

WeightedPoints VegasGrid::sample(detail::Loan&& loan, std::size_t count,
                                 FillOptions options) const {
    using namespace detail;
    const StandardFloatMode mode;
    const std::size_t size = dimensions();
    check_point_count("sample: the count", count, size);
    Piece moved = *loan;
    advance(moved, moved.origin.draws_for_doubles({count * size}).low);
    WeightedPoints made{std::vector<double>(count * size), std::vector<double>(count)};
    for_each_grid_block(
        (*loan).cursor.engine, divide_up<u64>(count, block_samples), block_samples * size,
        options.threads,
        [&] { return GridWalker(*state_->domain, state_->history().map.grid, options.isa, false); },
        [&](GridWalker& walker, AnyEngine& engine, u64 block) {
            const std::size_t start = block * block_samples;
            walker.walk(engine, smaller<std::size_t>(block_samples, count - start),
                        [&](std::size_t first, std::span<const double> weights) {
                            std::ranges::copy(weights, &made.weights[start + first]);
                            std::copy_n(walker.points().by_point(), weights.size() * size,
                                        &made.points[(start + first) * size]);
                        });
            return true;
        });
    *loan = moved;
    return made;
}

Events VegasGrid::events(detail::Loan&& loan, const detail::Integrand& f, std::size_t count,
                         EventOptions options) const {
    using namespace detail;
    const StandardFloatMode mode;
    const std::size_t size = dimensions();
    check_point_count("events: the count", count, size);
    if (!(options.bound >= 0 && is_finite(options.bound))) {
        throw_fault("events", fault("the bound", "finite and not negative", options.bound));
    }
    Events made{.points = {}, .bound = options.bound};
    if (count == 0) {
        return made;
    }
    made.points.reserve(count * size);
    Piece moved = *loan;
    EventMaker maker(*state_, moved, f, options.threads);
    const u64 most_blocks = larger<u64>(thread_count(options.threads), 1024 / size);
    const auto run_round = [&](u64 blocks, double bound, auto take) {
        maker.run_round(std::clamp<u64>(blocks, thread_count(options.threads), most_blocks), bound,
                        take);
        loan.require_unused("events: f");
    };
    for (u64 left = options.bound != 0 ? 0 : std::clamp<u64>(count / block_samples, 16, 1024);
         left != 0;) {
        run_round(left, largest<double>, [&](const Trials& found) {
            made.bound = larger(made.bound, found.most);
            return --left != 0;
        });
    }
    if (made.bound == 0) {
        throw std::domain_error("events: f was 0 at every point of the pilot run");
    }
    u64 trials = 0;
    u64 last_accepted = 0;
    double sum = 0;
    for (u64 left = count; left != 0;) {
        // Each event takes at least one trial, and a round at most doubles the trials so far.
        const double each = static_cast<double>(trials + 1) / static_cast<double>(count - left + 1);
        const auto due = static_cast<u64>(smaller(each * static_cast<double>(left), 0x1p40));
        run_round(
            smaller(due, larger(left, trials)) / block_samples + 1, made.bound,
            [&](const Trials& found) {
                const std::size_t some = smaller<u64>(left, found.places.size());
                std::copy_n(found.points.begin(), some * size, std::back_inserter(made.points));
                last_accepted = some == 0 ? last_accepted : trials + found.places[some - 1] + 1;
                trials += block_samples;
                sum += found.sum / made.bound;
                made.excess += found.above / made.bound;
                if (trials - last_accepted > u64{1} << 26) {
                    throw std::domain_error("events: none of 2^26 trials in a row was accepted, so "
                                            "the bound is far too high");
                }
                left -= some;
                return left != 0;
            });
    }
    made.efficiency = static_cast<double>(count) / static_cast<double>(last_accepted);
    made.excess /= sum;
    *loan = moved;
    return made;
}

} // namespace lanerng
