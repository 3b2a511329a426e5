#include "attempts.hpp"

#include "sequence/rows.hpp"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <exception>
#include <memory>
#include <thread>
#include <vector>

namespace lanerng::detail {
namespace {

/// Attempts in a full tile: whole packs of them.
std::size_t attempts_per_tile(const Shape& shape, std::size_t inputs = tile_size) {
    return shape.takes == 1 ? inputs : inputs / pack_multiple / shape.takes * pack_multiple;
}

/// Spares the usual cases a division, which a short fill would notice.
bool is_multiple(std::size_t count, std::size_t unit) {
    return unit == 1 || count == unit || (count > unit && count % unit == 0);
}

/// Runs whole packs of attempts in the engine's own loop, and returns the number of values.
std::size_t run_woven(const AttemptRunner& runner, TileSource source, std::size_t attempts,
                      Tile& tile, char* out) {
    const Plan& plan = runner.plan;
    const std::size_t most = most_woven_bytes / (plan.shape.takes * size_of(plan.shape.input));
    for (std::size_t done = 0; done < attempts; done += most) {
        const std::size_t count = std::min(most, attempts - done);
        const std::size_t values = count * plan.shape.gives();
        char* const place = out + done * plan.shape.gives() * plan.value_size;
        char* const to = runner.streaming ? tile.bytes : place;
        source.kernel.woven[static_cast<u32>(plan.standard)](source.state, plan.scaling, to, count);
        if (plan.finish != nullptr) {
            plan.finish(plan.sampler, to, values);
        }
        if (runner.streaming) {
            runner.kernels.stream(place, to, values * plan.value_size);
        }
    }
    return attempts * plan.shape.gives();
}

/// A chunk's place in the output is known only when all before it have counted their values. So
/// each fills a buffer of its own, waits its turn to take a place, and then copies.
std::size_t run_rejecting(const AttemptRunner& runner, std::size_t attempts, std::size_t chunk,
                          unsigned threads, char* out, const AttemptRunner::RunFrom& run_from) {
    const Plan& plan = runner.plan;
    const std::size_t chunk_bytes = chunk * plan.shape.gives() * plan.value_size;
    const auto buffers = std::make_unique_for_overwrite<char[]>(threads * chunk_bytes);
    std::atomic<std::size_t> next = 0;
    std::atomic<std::size_t> turn = 0;
    std::size_t made = 0;
    std::exception_ptr failure;
    for_each_task(threads, threads, [&](std::size_t thread) {
        char* const buffer = buffers.get() + thread * chunk_bytes;
        for (std::size_t i = next++; i * chunk < attempts; i = next++) {
            std::size_t values = 0;
            // If a user's function throws, this chunk must still take its turn: others wait for it.
            std::exception_ptr thrown;
            try {
                values = run_from({runner.kernels, plan, false}, i * chunk,
                                  std::min(chunk, attempts - i * chunk), buffer);
            } catch (...) {
                thrown = std::current_exception();
                next = attempts;
            }
            while (turn.load(std::memory_order_acquire) != i) {
                std::this_thread::yield();
            }
            failure = failure ? failure : thrown;
            char* const place = out + made * plan.value_size;
            made += values;
            turn.store(i + 1, std::memory_order_release);
            if (runner.streaming) {
                runner.kernels.stream(place, buffer, values * plan.value_size);
            } else {
                std::memcpy(place, buffer, values * plan.value_size);
            }
        }
        runner.kernels.finish_streaming();
    });
    if (failure) {
        std::rethrow_exception(failure);
    }
    return made;
}

} // namespace

unsigned threads_for(std::size_t draws, unsigned requested) {
    const std::size_t worthwhile = draws / draws_per_thread;
    return requested == 1 || worthwhile < 2
               ? 1
               : static_cast<unsigned>(std::min<std::size_t>(worthwhile, thread_count(requested)));
}

void pad(void* end, std::size_t count, Input input) {
    if (size_of(input) == 8) {
        std::fill_n(static_cast<double*>(end), count, 0.5);
    } else {
        std::fill_n(static_cast<float*>(end), count, 0.5F);
    }
}

std::size_t Plan::run_in_place(void* inputs, std::size_t attempts) const {
    const std::size_t attempt_bytes = shape.takes * size_of(shape.input);
    if (value_size * shape.gives() <= attempt_bytes) {
        return transform == nullptr ? attempts
                                    : transform(sampler, inputs, attempts, inputs, nullptr);
    }
    Tile copy; // These values would overwrite inputs that are still to be read.
    std::memcpy(copy.bytes, inputs, (attempts + -attempts % pack_multiple) * attempt_bytes);
    return transform(sampler, copy.bytes, attempts, inputs, nullptr);
}

std::size_t AttemptRunner::run(TileSource source, std::size_t attempts, char* out) const {
    const Shape& shape = plan.shape;
    const auto fill_out = streaming ? source.kernel.stream : source.kernel.fill;
    const bool is_direct = plan.transform == nullptr && fill_out != nullptr;
    const std::size_t full =
        attempts_per_tile(shape, is_direct ? source.kernel.longest : source.kernel.best_count);
    const std::size_t attempt_bytes = shape.takes * size_of(shape.input);
    Tile tile;
    std::size_t made = 0;
    if (source.can_mask(plan) && (!streaming || plan.value_size == 1)) {
        source.kernel.mask(source.state, plan, out, attempts);
        return attempts;
    }
    // A woven loop starts and ends with plain ones, and on fewer attempts those cost what it gains.
    const std::size_t fewest_woven = size_of(shape.input) == 8 ? 1024 : 256;
    if (attempts >= fewest_woven &&
        source.kernel.woven[static_cast<u32>(plan.standard)] != nullptr) {
        made = run_woven(*this, source, attempts - attempts % pack_multiple, tile, out);
        attempts %= pack_multiple;
    }
    while (attempts != 0) {
        const std::size_t count = std::min(attempts, full);
        attempts -= count;
        if (is_direct && is_multiple(count, source.kernel.exact_multiple)) {
            fill_out(source.state, out + made * plan.value_size, count);
            made += count;
            continue;
        }
        source.fill(tile.bytes, count * shape.takes);

        // Whole packs go straight to the output. The rest is transformed in place, and copied.
        const std::size_t direct =
            streaming || plan.transform == nullptr ? 0 : count - count % pack_multiple;
        if (direct != 0) {
            made += plan.transform(plan.sampler, tile.bytes, direct, out + made * plan.value_size,
                                   nullptr);
        }
        if (direct != count) {
            char* const rest = tile.bytes + direct * attempt_bytes;
            if (plan.transform != nullptr) {
                pad(tile.bytes + count * attempt_bytes, -count % pack_multiple * shape.takes,
                    shape.input);
            }
            const std::size_t values = plan.run_in_place(rest, count - direct);
            if (streaming) {
                kernels.stream(out + made * plan.value_size, rest, values * plan.value_size);
            } else {
                std::memcpy(out + made * plan.value_size, rest, values * plan.value_size);
            }
            made += values;
        }
    }
    if (streaming) {
        kernels.finish_streaming();
    }
    return made;
}

std::size_t AttemptRunner::run_in_chunks(std::size_t attempts, std::size_t unit, unsigned threads,
                                         char* out, const RunFrom& run_from) const {
    if (threads == 1) {
        return run_from(*this, 0, attempts, out);
    }
    if (plan.shape.rejects) {
        return run_rejecting(*this, attempts, unit, threads, out, run_from);
    }
    // The chunks shrink toward the end, so that a thread which starts late or is held up delays
    // nobody, and few jumps are needed.
    std::vector<std::size_t> starts{0};
    for (std::size_t left = attempts; left != 0; starts.push_back(attempts - left)) {
        left -= std::min(left, whole_part(std::min(left / threads / 2, 256 * tile_size), unit));
    }
    for_each_task(starts.size() - 1, threads, [&](std::size_t i) {
        run_from(*this, starts[i], starts[i + 1] - starts[i],
                 out + starts[i] * plan.shape.gives() * plan.value_size);
    });
    return attempts * plan.shape.gives();
}

std::size_t AttemptRunner::run_on_threads(EngineRef<> engine, std::size_t attempts, char* out,
                                          unsigned requested) const {
    const Shape& shape = plan.shape;
    const unsigned threads = threads_for(attempts * shape.takes, requested);
    if (threads == 1) {
        return run(kernels.source(engine, shape.input), attempts, out);
    }
    const auto after = [&, origin = AnyEngine::from(engine)](std::size_t count) {
        AnyEngine moved = origin;
        moved.jump(LongCount{count} * shape.draws);
        return moved;
    };
    // An engine with a large state is slow to jump.
    const std::size_t tiles = !shape.rejects          ? (is_large(engine.kind) ? 20 : 4)
                              : is_large(engine.kind) ? 64
                                                      : 8;
    const std::size_t made = run_in_chunks(
        attempts, tiles * attempts_per_tile(shape), threads, out,
        [&](const AttemptRunner& runner, std::size_t first, std::size_t count, char* to) {
            AnyEngine own = after(first);
            return runner.run(own, count, to);
        });
    after(attempts).copy_to(engine);
    return made;
}

} // namespace lanerng::detail
