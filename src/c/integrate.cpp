#include "handles.hpp"
#include "system/system.hpp"

#include <lanerng/integration/detail/evaluator.hpp>

using namespace lanerng;
using namespace lanerng::c;

namespace {

lanerng_estimate for_c(const Estimate& found) {
    struct Kept {
        std::string warning;
        std::string checkpoint;
    };
    auto& [warning, checkpoint] = detail::os::per_thread<Kept>();
    warning = found.warning;
    checkpoint = found.save();
    return {found.value,
            found.standard_error,
            found.samples,
            found.chi_square_per_dof,
            found.tolerance_met ? 1 : 0,
            warning.c_str(),
            checkpoint.c_str()};
}

} // namespace

lanerng_status lanerng_integrate(lanerng_generator* generator, lanerng_integrand f, void* context,
                                 size_t dimensions, const double* lower, const double* upper,
                                 const lanerng_options* options, lanerng_estimate* estimate) {
    return guarded([&] {
        detail::Piece& piece = settled_piece_of(
            generator, "drive an integral: give a random generator, and the method \"sobol\"");
        // An integrand that draws from this generator is refused, and must leave nothing behind.
        const auto drop = [](detail::ShortReady* ready) { ready->drop(); };
        const std::unique_ptr<detail::ShortReady, decltype(drop)> dropped(&generator->ready, drop);
        required(estimate, "estimate");
        const auto call = [&, function = required(f, "f")](std::span<const double> x) {
            return function(x.data(), x.size(), context);
        };
        if (dimensions > 1000) { // Checked first, so that a wild count does not overrun the arrays.
            detail::throw_bad_word("integrate: the box's dimensions", "from 1 to 1000", dimensions);
        }
        required(lower, "lower");
        required(upper, "upper");
        const detail::Domain domain(Box{{lower, lower + dimensions}, {upper, upper + dimensions}});
        const lanerng_options given = options == nullptr ? lanerng_options{} : *options;
        try {
            *estimate = for_c(detail::integrate(
                detail::LentPiece(piece), {detail::erase_integrand(call), domain},
                {.samples = given.samples == 0 ? std::nullopt : std::optional(given.samples),
                 .absolute_tolerance = given.absolute_tolerance,
                 .relative_tolerance = given.relative_tolerance,
                 .method = detail::method_named(given.method == nullptr ? "plain" : given.method),
                 .threads = generator->threads,
                 .resume = given.resume == nullptr ? "" : given.resume,
                 .allow_doubtful = given.allow_doubtful != 0}));
        } catch (const DoubtfulEstimate& doubt) {
            *estimate = for_c(doubt.estimate());
            throw;
        }
    });
}
