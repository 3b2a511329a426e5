// fill for a part of an array.
#include "cpu/drivers/attempts.hpp"
#include "sequence/runs.hpp"

namespace lanerng::detail {

void fill_part(Piece& piece, Request request, std::span<const Slice> part, void* out,
               std::size_t count, FillOptions options) {
    const Runs runs(piece, request, part, count);
    constexpr std::size_t draws_like_a_jump = 128;
    const unsigned threads = threads_for(count + runs.count * draws_like_a_jump, options.threads);
    // The threads share out the runs, or if those are few, each run.
    const bool has_many = runs.count >= u64{4} * threads;
    const FillOptions inner{has_many && threads > 1 ? 1 : options.threads, options.isa};
    share_out(runs.count, share_of(runs.count, 1, has_many ? threads : 1, 4), threads,
              [&](u64 first, u64 some) {
                  runs.for_each(piece, first, first + some, [&](Piece& own, u64 index) {
                      fill(own, request, static_cast<char*>(out) + index * size_of(request.type),
                           runs.length, inner);
                  });
              });
    piece.cursor = runs.after;
}

} // namespace lanerng::detail
