// fill for a part of an array.
#include "attempts.hpp"
#include "core/runs.hpp"

#include <lanerng/detail/base/parallel.hpp>

namespace lanerng::detail {

void fill_part(Piece& piece, Request request, std::span<const Slice> part, void* out,
               std::size_t count, FillOptions options) {
    const Runs runs(piece, request, part, count);
    constexpr std::size_t draws_like_a_jump = 128;
    const unsigned threads = threads_for(count + runs.count * draws_like_a_jump, options.threads);
    // The threads share out the runs, or if those are few, each run.
    const u64 tasks = threads > 1 && runs.count >= u64{4} * threads ? u64{4} * threads : 1;
    const u64 share = divide_up(runs.count, tasks);
    const FillOptions inner{tasks == 1 ? options.threads : 1, options.isa};
    for_each_task(tasks, threads, [&](std::size_t task) {
        runs.for_each(piece, task * share, smaller((task + 1) * share, runs.count),
                      [&](Piece& own, u64 index) {
                          fill(own, request,
                               static_cast<char*>(out) + index * size_of(request.type), runs.length,
                               inner);
                      });
    });
    piece.cursor = runs.after;
}

} // namespace lanerng::detail
