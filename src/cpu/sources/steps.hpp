// The steps of a fill on the CPU, which are the same for every kind of source.
//
// A new kind is a line in AnySource, one in sequence/planning.hpp, and a file here with:
//   check(source, request, shape, count) throws for a bad request, and returns what unit_of does
//   make(source, job)                    makes values of 64 or 32 bits, and moves only on success
#pragma once

#include "cpu/drivers/attempts.hpp"
#include "cpu/drivers/each_block.hpp"
#include "distributions/narrowing.hpp"
#include "sequence/planning.hpp"
#include "sequence/stretches.hpp"

#include <lanerng/detail/sequence/each.hpp>

namespace lanerng::detail {

std::size_t check(const Cursor& cursor, Request request, const Shape& shape, std::size_t count);
std::size_t check(const Columns& columns, Request request, const Shape& shape, std::size_t count);
std::size_t check(const SobolState& points, Request request, const Shape& shape, std::size_t count);
std::size_t check(const IdBatch& batch, Request request, const Shape& shape, std::size_t count);
std::size_t check(const OutsideEngine& engine, Request request, const Shape& shape,
                  std::size_t count);

void make(Cursor& cursor, const FillJob& job);
void make(Columns& columns, const FillJob& job);
void make(SobolState& points, const FillJob& job);
void make(IdBatch& batch, const FillJob& job);
void make(OutsideEngine& engine, const FillJob& job);

// Only some kinds take parameters that change with each value.
void make_each(Piece& piece, const EachFill& fill);
void make_each(IdBatch& batch, const EachFill& job);

/// A buffer for values of 32 bits, on their way to a small type.
class Narrower {
public:
    Narrower(const FillJob& job, std::size_t unit);

    /// The job that fills the buffer with that many values.
    [[nodiscard]] FillJob wide_job(std::size_t count);
    /// Narrows them into the output, from value `first` on.
    void store(std::size_t first, std::size_t count) const;

    [[nodiscard]] std::size_t size() const { return size_; }

private:
    alignas(64) u32 in_cache_[4 * tile_size / 3];
    const FillJob& job_;
    Narrowing last_;
    std::size_t share_;
    std::size_t size_;
    std::unique_ptr<u32[]> on_heap_;
    unsigned threads_;
};

template <class Source> void check_and_make(Source& source, const FillJob& job) {
    const std::size_t unit = check(source, job.request, job.plan.shape, job.count);
    if (job.plan.value_size == size_of(job.request.type)) {
        make(source, job);
        return;
    }
    Narrower buffer(job, unit);
    fill_in_stretches(source, job.count, buffer.size(),
                      [&](Source& moved, std::size_t first, std::size_t count) {
                          make(moved, buffer.wide_job(count));
                          buffer.store(first, count);
                      });
}

} // namespace lanerng::detail
