// fill and fill_each for a batch of ids. A task is a run of ids, with all their rows.
#include "core/float_mode.hpp"
#include "each_block.hpp"
#include "id_lanes.hpp"
#include "in_parts.hpp"

#include <lanerng/detail/base/parallel.hpp>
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

/// Calls work(copy), and then moves the batch as the copy has moved.
template <class Work> void on_copy_of(IdBatch& batch, Work work) {
    const IdBatch start = batch;
    IdBatch moved = batch;
    work(moved);
    const bool was_used = batch.places != start.places || batch.ids != start.ids;
    batch = was_used ? start : moved;
    if (was_used) {
        throw std::invalid_argument("a function must not draw from the batch that is calling it");
    }
}

/// Each task calls make() once, and then run(first) on the result as its `lanes` move over some of
/// the ids.
template <class Make>
void share_ids(IdBatch& batch, std::size_t cost, unsigned requested, Make make) {
    const std::size_t ids = batch.size();
    const unsigned threads = threads_for(cost, requested);
    const std::size_t tasks = threads == 1 ? 1 : smaller(ids, std::size_t{8} * threads);
    const std::size_t share = divide_up(ids, tasks);
    auto places = std::make_unique_for_overwrite<u32[]>(ids);
    for_each_task(tasks, threads, [&](std::size_t task) {
        const auto worker = make();
        const std::size_t end = smaller(ids, (task + 1) * share);
        for (std::size_t first = task * share; first < end; first += most_ids_at_once) {
            worker->lanes.start(batch, first, smaller(most_ids_at_once, end - first));
            worker->run(first);
            std::ranges::copy(worker->lanes.places(), places.get() + first);
        }
    });
    batch.places = std::move(places);
}

class RowFiller {
public:
    RowFiller(const Kernels& kernels, Isa isa, Request request, const Plan& plan, void* out,
              std::size_t rows, std::size_t ids)
        : lanes(kernels, isa), request_(request), plan_(plan), out_(static_cast<char*>(out)),
          rows_(rows), ids_(ids) {}

    void run(std::size_t first) {
        lanes.fill(request_, plan_, out_ + first * plan_.value_size, rows_,
                   ids_ * plan_.value_size);
    }

    IdLanes lanes;

private:
    Request request_;
    const Plan& plan_;
    char* out_;
    std::size_t rows_;
    std::size_t ids_;
};

class EachFiller {
public:
    EachFiller(const Kernels& kernels, Isa isa, u32 distribution, OutputType type,
               ParameterSource source, void* out, std::size_t rows, std::size_t ids)
        : lanes(kernels, isa), block_(kernels, distribution, type, source, out), kernels_(kernels),
          rows_(rows), ids_(ids), distribution_(distribution) {}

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

void fill(IdBatch& batch, Request request, void* out, std::size_t count, FillOptions options) {
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    const Plan plan = kernels.plan(before_narrowing(request), kind_of<KeyedEngine>);
    const std::size_t ids = batch.size();
    if (rows_of(batch, count) == 0) {
        return;
    }
    const std::size_t unit = unit_of(EngineTraits<KeyedEngine>::draws(), request, count, ids);
    on_copy_of(batch, [&](IdBatch& moved) {
        const auto fill_rows = [&](Request wide, void* values, std::size_t some) {
            share_ids(moved, 8 * some, options.threads, [&] {
                return std::make_unique<RowFiller>(kernels, options.isa, wide, plan, values,
                                                   some / ids, ids);
            });
            return true;
        };
        is_small(request.type)
            ? fill_by_narrowing(request, out, count, unit, options, std::cref(fill_rows))
            : fill_rows(request, out, count);
    });
}

void fill_each(IdBatch& batch, u32 distribution, OutputType type, ParameterSource source, void* out,
               std::size_t count, FillOptions options) {
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    const std::size_t rows = rows_of(batch, count);
    if (rows == 0) {
        return;
    }
    on_copy_of(batch, [&](IdBatch& moved) {
        share_ids(moved, 16 * count, options.threads, [&] {
            return std::make_unique<EachFiller>(kernels, options.isa, distribution, type, source,
                                                out, rows, moved.size());
        });
    });
}

} // namespace lanerng::detail
