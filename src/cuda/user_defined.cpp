// The drivers of user-defined distributions.
#include "rounds.hpp"

#include <lanerng/cuda/detail/drivers.hpp>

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

void fill_on(Gpu& gpu, Piece& piece, const UserKernels& kernels, void* out, std::size_t count) {
    if (count == 0) {
        return;
    }
    gpu.require_device_memory(out);
    StatusOnDevice status(gpu);
    const unsigned takes = kernels.shape.takes;
    Piece moved = piece;
    Cursor& cursor = moved.cursor;
    u64 rejected = 0;
    for (std::size_t made = 0; made < count;) {
        // As on the CPU, no round has more attempts than values are still wanted.
        const u64 attempts = count - made;
        if (!cursor.left.take(attempts * takes)) {
            throw_exhausted(piece);
        }
        const std::size_t more =
            run_round(gpu, kernels.shape, cursor.engine, attempts,
                      static_cast<char*>(out) + made * size_of(kernels.type),
                      [&](const FillJob& job) { kernels.fill(job, status.get()); });
        status.check();
        made += more;
        rejected = more == 0 ? rejected + attempts : 0;

        // Rounds of a few attempts each would take minutes to find a rare one, so look further
        // ahead.
        const u64 ahead = std::min(8 * rejected, cursor.left.saturated() / takes);
        if (rejected >= 64 && rejected < most_rejections && ahead != 0) {
            const u64 skipped = leading_rejections(gpu, kernels, cursor.engine, ahead);
            discard(moved, skipped * takes);
            rejected += skipped;
        }
        if (rejected >= most_rejections) {
            throw_never_accepted();
        }
    }
    cursor.pair.kind = PairKind::none;
    piece = moved;
}

void fill_on(Gpu& gpu, Columns& columns, const UserKernels& kernels, void* out, std::size_t count) {
    require_fixed_rate("accept_reject", kernels.shape);
    run_rows(columns, kernels.shape, out, count, [&](const ColumnJob& job) {
        gpu.require_device_memory(out);
        StatusOnDevice status(gpu);
        kernels.fill_columns(job, status.get());
        status.check();
    });
}

} // namespace lanerng::detail
