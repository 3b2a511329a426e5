#pragma once

#include "cpu/kernels/table.hpp"

#define LANERNG_ISA_NAME scalar

namespace lanerng::detail {
namespace {

using Transform = decltype(Plan::transform);

#if defined(__x86_64__) && !defined(__FMA__)
template <Transform Kernel>
[[gnu::target("fma"), gnu::flatten]] std::size_t
with_fma(const void* sampler, const void* inputs, std::size_t attempts, void* out, u32* accepted) {
    return Kernel(sampler, inputs, attempts, out, accepted);
}
#endif

struct InstructionSet {
    using FormulaLanes = Scalar<double, InstructionSet>;
    using MrgLanes = FormulaLanes;
    using ShortMrgLanes = MrgLanes;
    using WideLanes = FormulaLanes;
    using ColumnLanes = FormulaLanes;

    /// An x86 may lack the fused multiply-add, so the compiler calls the C library for each. A
    /// second copy of the kernel uses the instruction.
    template <Transform Kernel> static Transform quickest() {
#if defined(__x86_64__) && !defined(__FMA__)
        return __builtin_cpu_supports("fma") != 0 ? with_fma<Kernel> : Kernel;
#else
        return Kernel;
#endif
    }

    static void stream_line(char* to, const char* from) { __builtin_memcpy(to, from, 64); }
    static void finish_streaming() {}
};

} // namespace

} // namespace lanerng::detail
