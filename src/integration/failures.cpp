#include "failures.hpp"

#include "cpu/drivers/sobol_walker.hpp"
#include "distributions/names.hpp"
#include "formula/program.hpp"
#include "points.hpp"

#include <cmath>
#include <exception>
#include <optional>

namespace lanerng::detail {
namespace {

[[noreturn]] void throw_bad_point(const BlockSum& sum, u64 index,
                                  const std::vector<double>& point) {
    const double value = sum.bad_value;
    throw IntegrandError(
        "integrate: " + (sum.parts == 1 ? "" : "value " + std::to_string(sum.bad_part) + " of ") +
            "the integrand is " + (std::isnan(value) ? "NaN" : to_text(value)) +
            (is_finite(value) ? ", which overflows with its weight," : "") +
            (point.empty() ? " at sample " + std::to_string(index)
                           : " at point " + std::to_string(index) + ", " + text_of_point(point)),
        point);
}

} // namespace

void throw_failure(const BlockResult& result, const IntegrationState& state, const Domain& domain,
                   const vegas::Layout* layout, const SobolTable* sobol) {
    if (result.thrown) {
        try {
            std::rethrow_exception(result.thrown);
        } catch (const BadSample& error) {
            throw error.after(state.samples());
        }
    }
    const u32 sample = result.sum.bad / 2;
    const u64 index = state.samples() + sample;
    if (domain.has_seeds) {
        throw_bad_point(result.sum, index, {});
    }
    AnyEngine engine = state.piece.cursor.engine;
    engine.jump(state.draws_for(sample));
    Points points(domain, Isa::automatic, false);
    std::optional<SobolWalker> walker;
    if (sobol != nullptr) {
        walker.emplace(kernels_for(Isa::automatic), SobolDraws{sobol->view()});
        walker->seek(index * state.dimensions);
    }
    points.draw(walker ? walker->source() : points.source(engine), 1);
    if (result.sum.bad % 2 == 1) {
        points.mirror();
    }
    if (layout != nullptr) {
        vegas::Block block(domain);
        block.start(*layout, state.history().open.taken + sample, 1);
        block.place(points.draws(), 0, 1);
    }
    points.place();
    throw_bad_point(result.sum, index, {points.by_point(), points.by_point() + state.dimensions});
}

} // namespace lanerng::detail
