// The driver of a user's accept_reject. It may report no fault from past the last value's draws.
#include "rounds.hpp"

namespace lanerng::detail {
namespace {

/// How many of the next attempts are sure to be rejected without a fault, to within one run.
u64 leading_rejections(Gpu& gpu, const UserKernels& kernels, const AnyEngine& engine,
                       u64 attempts) {
    FillJob job{engine, attempts, run_length_for(attempts, engine.kind), nullptr, nullptr};
    std::vector<u64> counts(job.runs());
    const Gpu::Memory memory = gpu.allocate(counts.size() * sizeof(u64));
    job.places = static_cast<u64*>(memory.get());
    kernels.fill(job, nullptr);
    gpu.read(counts.data(), job.places, counts.size() * sizeof(u64));
    const auto first = std::ranges::find_if(counts, [](u64 count) { return count != 0; });
    return std::min(attempts, static_cast<u64>(first - counts.begin()) * job.run_length);
}

} // namespace

void fill_by_users_rejection(Gpu& gpu, Piece& piece, const LoadedPlan& plan, void* out,
                             std::size_t count) {
    if (count == 0) {
        return;
    }
    const unsigned draws = plan.shape.draws;
    Piece moved = piece;
    Cursor& cursor = moved.cursor;
    u64 rejected = 0;
    for (std::size_t made = 0; made < count;) {
        // As on the CPU, no round has more attempts than values are still wanted.
        const u64 attempts = count - made;
        if (!cursor.left.take(attempts * draws)) {
            throw_exhausted(piece);
        }
        const std::size_t more =
            run_round(gpu, plan.shape, cursor.engine, attempts,
                      static_cast<char*>(out) + made * plan.value_size,
                      [&](const FillJob& job) { launch_plan(gpu, plan, job); });
        plan.check();
        made += more;
        rejected = more == 0 ? rejected + attempts : 0;

        // Rounds of a few attempts each would take minutes to find a rare one, so look further
        // ahead.
        const u64 ahead = std::min(8 * rejected, cursor.left.saturated() / draws);
        if (rejected >= 64 && rejected < most_rejections && ahead != 0) {
            const u64 skipped = leading_rejections(gpu, *plan.users, cursor.engine, ahead);
            discard(moved, skipped * draws);
            rejected += skipped;
        }
        if (rejected >= most_rejections) {
            throw_never_accepted();
        }
    }
    cursor.pair.kind = PairKind::none;
    piece = moved;
}

} // namespace lanerng::detail
