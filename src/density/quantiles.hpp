// The pieces of a quantile function, before they become a table: see
// distributions/detail/pieces.hpp.
#pragma once

#include "panel.hpp"

#include <lanerng/distributions/density.hpp>
#include <lanerng/distributions/discrete.hpp>

namespace lanerng::detail {

struct Quantiles {
    pieces::Form form;
    std::array<std::vector<double>, 2>
        halves{};     ///< The cells of the lower pieces, and of the upper.
    double least = 0; ///< For integers, these two hold their bits.
    double most = 0;
    double error = 0;
    double rarest = 1; ///< As in a TableView.
    std::array<double, pieces::head_cells - pieces::extra> extra{};

    [[nodiscard]] std::size_t cells_in_piece() const {
        return form >= pieces::steps ? pieces::count_cells : pieces::real_cells;
    }

    /// Changes the values of polynomial pieces to shift + scale x. The scale may be negative.
    void move(double shift, double scale);

    /// With its head and its guide.
    [[nodiscard]] std::vector<double> table() const;
};

namespace density {

/// Polynomials for the inverse of the panels' integral.
Quantiles fit_quantiles(const std::vector<Panel>& panels, double audited_error);

/// The tables of the catalogue's distributions. The parameters must be valid.
Density inverse_of_reals(Request request);
Discrete inverse_of_counts(Request request);

} // namespace density
} // namespace lanerng::detail
