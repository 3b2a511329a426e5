// A batch of ids, as a source. A task is a run of ids, with all their rows.
#include "cpu/drivers/id_lanes.hpp"
#include "sequence/rows.hpp"
#include "steps.hpp"

#include <lanerng/errors.hpp>

#include <algorithm>

namespace lanerng::detail {
namespace {

std::size_t rows_of(const IdBatch& batch, std::size_t count) {
    const std::size_t ids = batch.size();
    if (count != 0 && (ids == 0 || count % ids != 0)) {
        throw std::invalid_argument("keyed: the buffer must hold whole rows of " +
                                    std::to_string(ids) + " values, one for each id, got " +
                                    std::to_string(count));
    }
    if (count != 0 && count / ids > Address::draws + 1 && batch.device < 0) {
        throw_address_exhausted(batch.ids[0]);
    }
    return count == 0 ? 0 : count / ids;
}

/// Each task calls make_worker() once, and then run(first) on the result as its `lanes` move over
/// some of the ids.
template <class Make>
void share_ids(IdBatch& batch, std::size_t cost, unsigned requested, Make make_worker) {
    batch.require_on_host();
    const IdBatch start = batch;
    const std::size_t ids = batch.size();
    const unsigned threads = threads_for(cost, requested);
    auto places = std::make_unique_for_overwrite<u32[]>(ids);
    share_out(
        ids, share_of(ids, 1, threads, 8), threads, [&](std::size_t first, std::size_t count) {
            const auto worker = make_worker();
            for (const std::size_t end = first + count; first < end; first += most_ids_at_once) {
                worker->lanes.start(start, first, smaller(most_ids_at_once, end - first));
                worker->run(first);
                std::ranges::copy(worker->lanes.places(), places.get() + first);
            }
        });
    if (batch.places != start.places || batch.ids != start.ids) {
        batch = start;
        throw std::invalid_argument("a function must not draw from the batch that is calling it");
    }
    batch.places = std::move(places);
}

struct RowFiller {
    RowFiller(const FillJob& own, std::size_t count)
        : lanes(own.kernels, own.options.isa), job(own), ids(count) {}

    void run(std::size_t first) {
        lanes.fill(job.request, job.plan, job.place(first), job.count / ids,
                   ids * job.plan.value_size);
    }

    IdLanes lanes;
    const FillJob& job;
    std::size_t ids;
};

struct EachFiller {
    EachFiller(const EachFill& job, std::size_t count)
        : lanes(job.kernels, job.options.isa), block(job, EngineTraits<KeyedEngine>::draws()),
          rows(job.count / count), ids(count) {}

    void run(std::size_t first) {
        for (std::size_t row = 0; row < rows; ++row) {
            block.fetch(row * ids + first, lanes.places().size());
            lanes.fill_each(block);
        }
    }

    IdLanes lanes;
    EachBlock block;
    std::size_t rows;
    std::size_t ids;
};

} // namespace

void throw_negative_id(i64 id) {
    throw std::invalid_argument("keyed: an id must not be negative, got " + std::to_string(id));
}

void IdBatch::require_on_host() const {
    if (device >= 0) {
        throw std::invalid_argument("keyed: this batch's ids are on GPU " + std::to_string(device) +
                                    ", so its values must be made there");
    }
}

void throw_address_exhausted(u64 id) {
    throw SegmentExhausted("out of draws: id " + std::to_string(id) +
                           " has only 2^17 at each step; use another step or purpose for more");
}

std::size_t check(const IdBatch& batch, Request request, const Shape& shape, std::size_t count) {
    return rows_of(batch, count) == 0 ? 1 : checked_row(request, shape, count, batch.size());
}

void make(IdBatch& batch, const FillJob& job) {
    if (job.count != 0) {
        share_ids(batch, 8 * job.count, job.options.threads,
                  [&, ids = batch.size()] { return std::make_unique<RowFiller>(job, ids); });
    }
}

void make_each(IdBatch& batch, const EachFill& job) {
    if (rows_of(batch, job.count) != 0) {
        share_ids(batch, 16 * job.count, job.options.threads,
                  [&, ids = batch.size()] { return std::make_unique<EachFiller>(job, ids); });
    }
}

} // namespace lanerng::detail
