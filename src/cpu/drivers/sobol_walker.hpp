#pragma once

#include "cpu/kernels/table.hpp"

#include <lanerng/detail/sequence/sobol_points.hpp>

namespace lanerng::detail {

/// Fills tiles with consecutive coordinates of Sobol points, as an engine does with its draws.
class SobolWalker {
public:
    SobolWalker(const Kernels& kernels, const SobolDraws& draws);

    /// Goes to that value, counted from where the draws start.
    void seek(u64 index);

    /// For uniforms of either type. It refers to this walker.
    [[nodiscard]] TileSource source(Input input = Input::uniform64);

private:
    void fill(double* to, std::size_t count);
    void make_rows(std::size_t rows, double* to);

    const Kernels& kernels_;
    SobolDraws draws_;
    u64 index_ = ~u64{0};
    u64 row_ = 0; ///< The next to be made.
    std::vector<double> words_;
    std::vector<double> held_; ///< A row that a tile ended inside.
    std::size_t left_ = 0;     ///< Its values that have not been handed out.
};

} // namespace lanerng::detail
