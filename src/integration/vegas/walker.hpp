// Weighted points from a grid, in blocks that each have their own draws.
#pragma once

#include "block.hpp"
#include "integration/points.hpp"
#include "layout.hpp"

#include <lanerng/detail/base/parallel.hpp>

#include <algorithm>

namespace lanerng::detail {

/// Chances for the cubes into which a grid's positions are cut.
struct CubeChances {
    vegas::Strata strata;
    std::vector<double> totals; ///< Running totals of the chances, from 0 to 1.

    /// Picks a cube by the first draw, and moves all the draws into it.
    std::size_t move_into_one(double* u) const {
        const auto cube =
            static_cast<std::size_t>(std::upper_bound(totals.begin() + 1, totals.end() - 1, u[0]) -
                                     totals.begin()) -
            1;
        u[0] = (u[0] - totals[cube]) / (totals[cube + 1] - totals[cube]);
        std::size_t rest = cube;
        for (const u64 parts : strata.parts) {
            *u = smaller((static_cast<double>(rest % parts) + *u) / static_cast<double>(parts),
                         1 - 0x1p-53);
            ++u;
            rest /= parts;
        }
        return cube;
    }

    /// How much more often than the grid alone it picks that cube.
    [[nodiscard]] double gain(std::size_t cube) const {
        return (totals[cube + 1] - totals[cube]) * static_cast<double>(totals.size() - 1);
    }
};

/// Makes one block of weighted points at a time.
class GridWalker {
public:
    GridWalker(const Domain& domain, const vegas::Grid& grid, Isa isa, bool by_coordinate,
               const CubeChances* chances = nullptr)
        : domain_(domain), grid_(grid), chances_(chances),
          nearest_(vegas::nearest_approaches(domain_)), points_(domain_, isa, by_coordinate),
          by_coordinate_(by_coordinate) {}

    /// Makes `count` points. After each batch of them it calls use(first, weights).
    template <class Use> void walk(AnyEngine& engine, std::size_t count, Use use) {
        const auto bins = static_cast<double>(grid_.bins());
        for (std::size_t done = 0; done < count; done += points_.capacity()) {
            const std::span weights(weights_.data(), smaller(points_.capacity(), count - done));
            points_.draw(points_.source(engine), weights.size());
            double* u = points_.draws();
            for (double& weight : weights) {
                weight = domain_.volume;
                if (chances_ != nullptr) {
                    const std::size_t cube = cubes_[&weight - weights.data()] =
                        chances_->move_into_one(u);
                    weight /= chances_->gain(cube);
                }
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

    /// Of the batch's point i: its cube, and its place in the unit cube.
    [[nodiscard]] std::size_t cube_of(std::size_t i) const { return cubes_[i]; }
    [[nodiscard]] const double* place_of(std::size_t i) {
        return points_.draws() + i * grid_.dimensions;
    }

    void append_point(std::size_t i, std::vector<double>& to) const {
        for (std::size_t j = 0; j < grid_.dimensions; ++j) {
            to.push_back(by_coordinate_ ? points_.by_coordinate()[j][i]
                                        : points_.by_point()[i * grid_.dimensions + j]);
        }
    }

private:
    const Domain& domain_;
    const vegas::Grid& grid_;
    const CubeChances* chances_;
    std::vector<double> nearest_;
    Points points_;
    bool by_coordinate_;
    std::array<double, block_samples> weights_{};
    std::array<std::size_t, block_samples> cubes_{};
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

inline void check_point_count(const char* subject, std::size_t count, std::size_t dimensions) {
    if (count > (u64{1} << 40) / dimensions) {
        throw_bad_word(subject, "such that the points have at most 2^40 coordinates", count);
    }
}

} // namespace lanerng::detail
