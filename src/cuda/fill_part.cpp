// Fills a part of an array.
#include "drivers.hpp"
#include "sequence/rewind.hpp"
#include "sequence/runs.hpp"

namespace lanerng::detail {
namespace {

/// Stores the inputs of many runs, and then makes all their values at once. With pairs, a run may
/// start halfway through an attempt, so each gets one attempt more, and is then moved into place.
void gather_runs(Gpu& gpu, const Piece& piece, const Runs& runs, const LoadedPlan& plan, u64 first,
                 u64 count, void* out) {
    const Shape& shape = plan.shape;
    const bool has_pairs = shape.gives() == 2;
    const u64 open = has_pairs && piece.cursor.pair.kind == shape.pair ? 1 : 0;
    const AnyEngine engine =
        open != 0 ? engine_before_pair(piece, shape.pair) : piece.cursor.engine;
    std::vector<u64> starts(count);
    for (u64 i = 0; i < count; ++i) {
        starts[i] = runs.start(first + i) + open;
    }
    const Gpu::Memory on_device = gpu.allocate(count * sizeof(u64));
    gpu.write(on_device.get(), starts.data(), count * sizeof(u64));

    const bool is_halved = engine.kind == kind_of<Halved<Philox4x32>>;
    const RunsJob job{is_halved ? engine.as<Halved<Philox4x32>>()
                                : Halved<Philox4x32>(engine.as<Philox4x32>()),
                      is_halved ? static_cast<u32>(size_of(shape.input) / 4) : 2,
                      shape,
                      static_cast<const u64*>(on_device.get()),
                      static_cast<u32>(count),
                      static_cast<u32>(runs.length),
                      static_cast<u32>(has_pairs ? runs.length / 2 + 1 : runs.length)};
    if (shape.kind == Kind::input) {
        gpu.common_kernels().inputs_of_runs(gpu, job, out);
        return;
    }
    const u32 attempts = job.runs * job.attempts;
    const Gpu::Memory inputs = gpu.allocate(u64{attempts} * shape.takes * size_of(shape.input));
    const Gpu::Memory pairs = has_pairs ? gpu.allocate(2 * plan.value_size * attempts) : nullptr;
    gpu.common_kernels().inputs_of_runs(gpu, job, inputs.get());
    plan.kernels->on_stored(gpu, plan.own_sampler(), inputs.get(),
                            {attempts, has_pairs ? pairs.get() : out});
    if (has_pairs) {
        gpu.common_kernels().trim_runs(gpu, job, plan.value_size, pairs.get(), out);
    }
    plan.check();
}

} // namespace

void fill_part_on(Gpu& gpu, Piece& piece, Request request, std::span<const Slice> part, void* out,
                  std::size_t count) {
    const Runs runs(piece, request, part, count);
    const EngineKind engine = piece.origin.kind;
    const auto place = [&](u64 index) {
        return static_cast<char*>(out) + index * size_of(request.type);
    };
    const LoadedPlan plan =
        checked_plan(gpu, before_narrowing(request), draws_of(engine), out, count);
    const u64 at_once = gpu.most_stored / plan.shape.takes / (runs.length + 1);
    if ((engine != kind_of<Philox4x32> && engine != kind_of<Halved<Philox4x32>>) ||
        plan.shape.length != 0 || smaller(runs.count, at_once) < 4) {
        runs.for_each(piece, 0, runs.count, [&](Piece& own, u64 index) {
            fill_on(gpu, own, request, place(index), runs.length);
        });
    } else {
        for (u64 first = 0; first < runs.count; first += at_once) {
            const u64 some = smaller(at_once, runs.count - first);
            if (!is_small(request.type)) {
                gather_runs(gpu, piece, runs, plan, first, some, place(first * runs.length));
                continue;
            }
            const Narrowing last = Narrowing::of(request);
            const Gpu::Memory wide = gpu.allocate(some * runs.length * sizeof(u32));
            gather_runs(gpu, piece, runs, plan, first, some, wide.get());
            gpu.common_kernels().narrow(gpu, last, wide.get(), some * runs.length,
                                        place(first * runs.length));
        }
    }
    piece.cursor = runs.after;
}

} // namespace lanerng::detail
