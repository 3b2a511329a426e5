// The kernels that belong to no distribution. utilities.cu builds them for a device.
#pragma once

#include "bodies/orders.hpp"
#include "bodies/runs.hpp"
#include "bodies/sums.hpp"
#include "bodies/tape.hpp"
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

template <class R> struct CopyBody : SeparateTasks<CopyBody<R>> {
    CopyJob job;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return job.count; }

    LANERNG_INLINE void run(u64 i) const {
        const u64 bits = job.from.bits_at(job.first + i);
        static_cast<u64*>(job.out)[i] =
            job.gives_doubles ? to_bits(job.from.real_of<R>(bits)).value : bits;
        if (job.report != nullptr && job.from.kind == Numbers::Kind::signed_integer &&
            bits >> 63 != 0) {
            job.report->fail(i);
        }
    }
};

template <class Launcher> CommonKernels make_common_kernels() {
    using R = Scalar<double, Launcher>;
    CommonKernels common{};
    for_each_input([&]<Input In>() {
        common.inputs[static_cast<u32>(In)] = kernels_for<Launcher, InputSampler<In>, true>();
    });
    common.put = [](Gpu& gpu, void* to, const void* from, std::size_t bytes) {
        PutBody body{{}, static_cast<u32*>(to), static_cast<u32>(bytes / sizeof(u32)), {}};
        __builtin_memcpy(body.words, from, bytes);
        Launcher::launch(gpu, body);
    };
    common.narrow = [](Gpu& gpu, const Narrowing& last, const void* from, u64 count, void* to) {
        Launcher::launch(gpu, NarrowBody<R>{{}, last, static_cast<const u32*>(from), to, count});
    };
    common.inputs_of_runs = [](Gpu& gpu, const RunsJob& job, void* out) {
        Launcher::launch(gpu, RunInputsBody<R>{{}, job, out});
    };
    common.trim_runs = [](Gpu& gpu, const RunsJob& job, std::size_t value_size, const void* pairs,
                          void* out) {
        Launcher::launch(gpu, TrimRunsBody<Launcher>{{},
                                                     job,
                                                     static_cast<u32>(value_size / 4),
                                                     static_cast<const u32*>(pairs),
                                                     static_cast<u32*>(out)});
    };
    common.copy = launch_tasks<Launcher, CopyBody<R>>;
    common.permute = launch_tasks<Launcher, PermuteBody<R>>;
    common.choose = launch_tasks<Launcher, ChoiceBody<R>>;
    common.place = launch_tasks<Launcher, PlaceBody<R>>;
    common.tape = [](Gpu& gpu, const TapeJob& job) { Launcher::launch(gpu, TapeBody<R>{job}); };
    common.sums = [](Gpu& gpu, const SumsJob& job) {
        Launcher::launch(gpu, SumsBody<R>{job});
        if (job.joint != nullptr) {
            Launcher::launch(gpu, JointBody<R>{{}, job, false});
            Launcher::launch(gpu, JointBody<R>{{}, job, true});
        }
    };
    return common;
}

} // namespace lanerng::detail
