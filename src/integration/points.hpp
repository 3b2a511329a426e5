#pragma once

#include "cpu/drivers/coordinates.hpp"

#include <lanerng/integration/detail/evaluator.hpp>

namespace lanerng::detail {

/// Turns draws into a batch of points and their weights. Each thread has its own.
class Points {
public:
    /// With `by_coordinate`, each coordinate's values lie together; otherwise each point's do.
    Points(const Domain& domain, Isa isa, bool by_coordinate);

    [[nodiscard]] std::size_t capacity() const { return capacity_; }

    /// Takes the draws of `count` points.
    void draw(TileSource source, std::size_t count);
    [[nodiscard]] TileSource source(AnyEngine& engine) const {
        return kernels_.source(engine.ref(), Input::uniform64);
    }
    /// Takes draws that the caller has chosen, for up to capacity() points.
    void set(std::span<const double> draws);
    /// Replaces each draw u by 1 - u.
    void mirror();
    /// The draws, point after point. VEGAS moves them before they are placed.
    [[nodiscard]] double* draws() { return u_.data(); }
    /// Maps the draws onto the domain.
    void place();

    [[nodiscard]] const double* by_point() const { return is_direct_ ? u_.data() : x_.data(); }
    [[nodiscard]] Batch by_coordinate() const { return columns_; }
    [[nodiscard]] std::size_t dimensions() const { return dimensions_; }
    /// Null if all are 1.
    [[nodiscard]] const double* weights() const {
        return is_unbounded_ ? weights_.data() : nullptr;
    }

private:
    void place_on_axis(std::size_t j, const double* from, std::size_t step);

    const Domain& domain_;
    const Kernels& kernels_;
    CoordinateMaker variates_;
    std::size_t dimensions_;
    std::size_t capacity_;
    std::size_t point_step_;
    std::size_t axis_step_;
    std::size_t count_ = 0;
    bool is_direct_; ///< Whether the draws need no mapping, and serve as the points.
    bool is_unbounded_;
    std::vector<double> u_;
    std::vector<double> x_;
    std::vector<double> weights_;
    std::vector<std::span<const double>> columns_;
};

/// Calls an integrand of any form on the first `count` points.
void evaluate(const Integrand& f, const Points& points, std::size_t count, BatchValues& values);

/// For messages.
std::string text_of_point(const std::vector<double>& point);

} // namespace lanerng::detail
