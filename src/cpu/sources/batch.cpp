// A batch of ids, as a source. A task is a run of ids, with all their rows.
#include "cpu/drivers/each_block.hpp"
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
    if (count != 0 && count / ids > Address::draws + 1) {
        throw_address_exhausted(batch.ids[0]);
    }
    return count == 0 ? 0 : count / ids;
}

/// Each task calls make_worker() once, and then run(first) on the result as its `lanes` move over
/// some of the ids.
template <class Make>
void share_ids(IdBatch& batch, std::size_t cost, unsigned requested, Make make_worker) {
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

class EachFiller {
public:
    EachFiller(const EachFill& job, std::size_t ids)
        : lanes(job.kernels, job.options.isa),
          block_(job.kernels, job.distribution, job.type, job.parameters, job.out),
          kernels_(job.kernels), rows_(job.count / ids), ids_(ids),
          distribution_(job.distribution) {}

    void run(std::size_t first) {
        const std::size_t count = lanes.places().size();
        for (std::size_t row = 0; row < rows_; ++row) {
            block_.fetch(row * ids_ + first, count);
            IdBits left;
            left.fill(~u32{0});
            if (block_.suits_kernels()) {
                run_kernels(lanes.places(), left);
            }
            const IdLanes::List list = IdLanes::List::where(left, count);
            for (const std::size_t lane : std::span(list.lanes, list.size)) {
                lanes.alone(lane, [&](Cursor& cursor) { return block_.draw(cursor, lane); });
            }
        }
    }

    IdLanes lanes;

private:
    /// Clears the bits of the lanes whose values they make.
    void run_kernels(std::span<u32> places, IdBits& left) {
        EachJob job = block_.job(EngineTraits<KeyedEngine>::draws());
        const std::size_t width = is_narrow(job.target.type) ? 1 : 0;
        if (kernels_.each->keeps_step[distribution_]) {
            u32 before[most_ids_at_once];
            std::ranges::copy(places, before);
            job.driver = this;
            job.fill = fill_row;
            job.take = take_row;
            if (kernels_.each->run[distribution_][width](job)) {
                std::ranges::fill(left, 0);
                block_.store();
            } else {
                std::copy_n(before, places.size(), places.begin());
            }
        } else if (const IdKernels& own = kernels_.each->by_id[distribution_][width];
                   own.sort != nullptr) {
            IdSort sort{};
            own.sort(job, sort);
            left = others(sort[0]);
            std::ranges::transform(left, sort[1], left.begin(), std::bit_xor{});
            // The more common method goes first. It may run on every lane, which spares it a list.
            const std::size_t firsts = count_of(sort[0], job.count);
            const std::size_t seconds = count_of(sort[1], job.count);
            const std::size_t k = firsts < seconds ? 1 : 0;
            const bool is_dense =
                firsts + seconds == job.count && 4 * larger(firsts, seconds) >= 3 * job.count;
            run_method(own.methods[k], job, sort[k], is_dense);
            run_method(own.methods[1 - k], job, sort[1 - k], false);
            block_.store();
        }
    }

    void run_method(const IdKernels::Method& method, const EachJob& job, const IdBits& own,
                    bool is_dense) {
        const auto attempts = [&](const IdLanes::List* list, const void* inputs, void* values,
                                  u32* accepted) {
            for (std::size_t k = 0; list != nullptr && k < block_.columns(); ++k) {
                const double* const from = job.parameters.column[k];
                double* const to = listed_.column[k];
                for (std::size_t i = 0; i < list->size; ++i) {
                    to[i] = from[list->lanes[i]];
                }
                std::fill_n(to + list->size, pack_multiple, from[list->lanes[0]]);
            }
            method.run({list == nullptr ? job.parameters : listed_,
                        list == nullptr ? job.count : list->size, job.target, values, nullptr,
                        nullptr, nullptr},
                       inputs, accepted);
        };
        lanes.until_accepted(own, is_dense, {method.shape, method.value_size, std::cref(attempts)},
                             job.target.type, job.out);
    }

    static bool fill_row(void* erased, const Request& request, void* out, std::size_t /*count*/) {
        EachFiller& self = *static_cast<EachFiller*>(erased);
        self.lanes.fill(request, self.kernels_.plan(request, kind_of<KeyedEngine>),
                        static_cast<char*>(out), 1, 0);
        return true;
    }
    static bool take_row(void* erased, void* tile, std::size_t /*count*/, Input input) {
        static_cast<EachFiller*>(erased)->lanes.take(tile, input);
        return true;
    }

    EachBlock block_;
    ParameterBlock listed_;
    const Kernels& kernels_;
    std::size_t rows_;
    std::size_t ids_;
    u32 distribution_;
};

} // namespace

void throw_negative_id(i64 id) {
    throw std::invalid_argument("keyed: an id must not be negative, got " + std::to_string(id));
}

void throw_address_exhausted(u64 id) {
    throw SegmentExhausted("out of draws: id " + std::to_string(id) +
                           " has only 2^17 at each step; use another step or purpose for more");
}

DrawTraits draws_from(const IdBatch& /*batch*/) { return EngineTraits<KeyedEngine>::draws(); }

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
