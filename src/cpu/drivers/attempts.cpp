#include "attempts.hpp"

#include <lanerng/detail/base/parallel.hpp>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <memory>
#include <thread>

namespace lanerng::detail {
namespace {

/// Attempts in a full tile: whole packs of them.
std::size_t attempts_per_tile(const Shape& shape, std::size_t draws = tile_size) {
    return shape.takes == 1 ? draws : draws / pack_multiple / shape.takes * pack_multiple;
}

/// Spares the usual cases a division, which a short fill would notice.
bool is_multiple(std::size_t count, std::size_t unit) {
    return unit == 1 || count == unit || (count > unit && count % unit == 0);
}

/// The fewest tiles in a thread's chunk. They must repay the jump to it, which is slow for an
/// engine with a large state.
std::size_t fewest_tiles(EngineKind engine) { return is_large(engine) ? 64 : 4; }

AnyEngine after_attempts(AnyEngine engine, const Shape& shape, std::size_t attempts) {
    engine.jump(LongCount{attempts} * shape.takes);
    return engine;
}

/// A chunk's place in the output is known only when all before it have counted their values. So
/// each fills a buffer of its own, waits its turn to take a place, and then copies.
std::size_t run_rejecting(const AttemptRunner& runner, const AnyEngine& origin,
                          std::size_t attempts, char* out, unsigned threads) {
    const Plan& plan = runner.plan;
    const std::size_t chunk =
        std::max<std::size_t>(8, fewest_tiles(origin.kind)) * attempts_per_tile(plan.shape);
    const std::size_t chunk_bytes = chunk * plan.shape.gives() * plan.value_size;
    const auto buffers = std::make_unique_for_overwrite<char[]>(threads * chunk_bytes);
    std::atomic<std::size_t> next = 0;
    std::atomic<std::size_t> turn = 0;
    std::size_t made = 0;
    std::exception_ptr failure;
    for_each_task(threads, threads, [&](std::size_t thread) {
        char* const buffer = buffers.get() + thread * chunk_bytes;
        for (std::size_t i = next++; i * chunk < attempts; i = next++) {
            AnyEngine engine = after_attempts(origin, plan.shape, i * chunk);
            std::size_t values = 0;
            // If a user's function throws, this chunk must still take its turn: others wait for it.
            std::exception_ptr thrown;
            try {
                values = AttemptRunner{runner.kernels, plan, false}.run(
                    engine, std::min(chunk, attempts - i * chunk), buffer);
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

void pad(double* end, std::size_t count) { std::fill_n(end, count, 0.5); }

std::size_t AttemptRunner::run(TileSource source, std::size_t attempts, char* out) const {
    const Shape& shape = plan.shape;
    const std::size_t full = attempts_per_tile(shape, source.kernels.best_count);
    Tile tile;
    std::size_t made = 0;
    if (streaming && plan.is_identity && source.kernels.stream != nullptr) {
        source.kernels.stream(source.state, reinterpret_cast<double*>(out), attempts);
        made = std::exchange(attempts, 0);
    }
    while (attempts != 0) {
        const std::size_t count = std::min(attempts, full);
        attempts -= count;
        const bool is_direct = (plan.is_identity || plan.is_float_uniform) && !streaming &&
                               is_multiple(count, source.kernels.exact_multiple);
        if (is_direct && plan.is_identity) {
            source.fill(reinterpret_cast<double*>(out) + made, count);
            made += count;
            continue;
        }
        if (is_direct && source.kernels.fill_floats != nullptr) {
            source.kernels.fill_floats(source.state, reinterpret_cast<float*>(out) + made, count);
            made += count;
            continue;
        }
        source.fill(tile.u, count * shape.takes, shape.form);

        // Whole packs go straight to the output. The rest is transformed in place, and copied.
        const std::size_t direct = streaming ? 0 : count - count % pack_multiple;
        if (direct != 0) {
            made += plan.transform(plan.sampler, tile.u, direct, out + made * plan.value_size);
        }
        if (direct != count) {
            double* const rest = tile.u + direct * shape.takes;
            std::size_t values = count - direct;
            if (!plan.is_identity) {
                pad(tile.u + count * shape.takes, -count % pack_multiple * shape.takes);
                values = plan.transform(plan.sampler, rest, count - direct, rest);
            }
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

std::size_t AttemptRunner::run_on_threads(EngineRef<> engine, std::size_t attempts, char* out,
                                          unsigned requested) const {
    const Shape& shape = plan.shape;
    const unsigned threads = threads_for(attempts * shape.takes, requested);
    if (threads == 1) {
        return run(kernels.source(engine), attempts, out);
    }
    const AnyEngine origin = AnyEngine::from(engine);
    std::size_t made = attempts * shape.gives();
    if (shape.rejects) {
        made = run_rejecting(*this, origin, attempts, out, threads);
    } else {
        // Many small chunks, so that a thread which starts late or is held up delays nobody.
        const std::size_t tile = attempts_per_tile(shape);
        const std::size_t chunk = std::clamp<std::size_t>(attempts / tile / threads / 16,
                                                          fewest_tiles(origin.kind), 256) *
                                  tile;
        for_each_task(divide_up(attempts, chunk), threads, [&](std::size_t i) {
            AnyEngine own = after_attempts(origin, shape, i * chunk);
            run(own, std::min(chunk, attempts - i * chunk),
                out + i * chunk * shape.gives() * plan.value_size);
        });
    }
    after_attempts(origin, shape, attempts).copy_to(engine);
    return made;
}

} // namespace lanerng::detail
