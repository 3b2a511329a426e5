// The kernels that belong to no distribution. utilities.cu builds them for a device.
#pragma once

#include "bodies/packing.hpp"
#include "bodies/runs.hpp"
#include "distributions/narrowing.hpp"
#include "plans.hpp"

namespace lanerng::detail {

struct PutBody : SeparateTasks<PutBody> {
    u32* to;
    u32 count;
    u32 words[CommonKernels::most_put_bytes / sizeof(u32)];

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return count; }
    LANERNG_INLINE void run(u64 i) const { to[i] = words[i]; }
};

template <class R> struct NarrowBody : SeparateTasks<NarrowBody<R>> {
    Narrowing last;
    const u32* from;
    void* to;
    u64 count;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return count; }
    LANERNG_INLINE void run(u64 i) const {
        last.with_formula([&]<class T>(T /*zero*/, auto narrow) LANERNG_INLINE_LAMBDA {
            narrow(As<u32, R>(from[i])).store_low_bits(static_cast<T*>(to) + i);
        });
    }
};

template <class Launcher> CommonKernels make_common_kernels() {
    CommonKernels common{};
    for_each_input([&]<Input In>() {
        common.inputs[static_cast<u32>(In)] = kernels_for<Launcher, InputSampler<In>, true>();
    });
    common.pack = packing::pack<Launcher>;
    common.put = [](Gpu& gpu, void* to, const void* from, std::size_t bytes) {
        PutBody body{{}, static_cast<u32*>(to), static_cast<u32>(bytes / sizeof(u32)), {}};
        __builtin_memcpy(body.words, from, bytes);
        Launcher::launch(gpu, body);
    };
    common.narrow = [](Gpu& gpu, const Narrowing& last, const void* from, u64 count, void* to) {
        using Body = NarrowBody<Scalar<double, Launcher>>;
        Launcher::launch(gpu, Body{{}, last, static_cast<const u32*>(from), to, count});
    };
    common.inputs_of_runs = [](Gpu& gpu, const RunsJob& job, void* out) {
        Launcher::launch(gpu, RunInputsBody<Scalar<double, Launcher>>{{}, job, out});
    };
    common.trim_runs = [](Gpu& gpu, const RunsJob& job, std::size_t value_size, const void* pairs,
                          void* out) {
        Launcher::launch(gpu, TrimRunsBody<Launcher>{{},
                                                     job,
                                                     static_cast<u32>(value_size / 4),
                                                     static_cast<const u32*>(pairs),
                                                     static_cast<u32*>(out)});
    };
    return common;
}

} // namespace lanerng::detail
