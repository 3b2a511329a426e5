#pragma once

#include "cpu/kernels/compress_table.hpp"
#include "cpu/kernels/pack.hpp"
#include "cpu/kernels/table.hpp"

#include <arm_neon.h>

#define LANERNG_ISA_NAME neon

namespace lanerng::detail {
namespace {

struct Ops {
    static constexpr int registers = 32;
    using Arch = xsimd::neon64;
    using F64 = VectorOf<double, 16>::Type;
    using F32 = VectorOf<float, 16>::Type;
    using U64 = VectorOf<u64, 16>::Type;
    using U32 = VectorOf<u32, 16>::Type;
    template <class T> using Mask = xsimd::batch_bool<T, Arch>;

    static F64 fma(F64 a, F64 b, F64 c) { return vfmaq_f64(c, a, b); }
    static F32 fma(F32 a, F32 b, F32 c) { return vfmaq_f32(c, a, b); }
    // NEON's own min and max order -0 below +0, which the other lane types do not.
    template <class B> static B min(B a, B b) { return a < b ? a : b; }
    template <class B> static B max(B a, B b) { return b < a ? a : b; }
    static F64 sqrt(F64 a) { return vsqrtq_f64(a); }
    static F32 sqrt(F32 a) { return vsqrtq_f32(a); }
    static F64 floor(F64 a) { return vrndmq_f64(a); }
    static U32 shift_left(U32 x, U32 count) { return vshlq_u32(x, vreinterpretq_s32_u32(count)); }
    static U64 multiply_low_words(U64 a, U64 b) { return vmull_u32(vmovn_u64(a), vmovn_u64(b)); }

    static u32 mask_bits(Mask<double> mask) {
        return static_cast<u32>(vaddvq_u64(vandq_u64(mask, uint64x2_t{1, 2})));
    }
    static u32 mask_bits(Mask<float> mask) {
        return vaddvq_u32(vandq_u32(mask, uint32x4_t{1, 2, 4, 8}));
    }
    static F64 add_where(uint64x2_t mask, F64 a, F64 b) {
        return a + reinterpret_cast<F64>(mask & reinterpret_cast<U64>(b));
    }
    static F64 select_by_sign(U64 sign, F64 a, F64 b) {
        return vbslq_f64(vcltzq_s64(vreinterpretq_s64_u64(sign)), a, b);
    }
    static F32 select_by_sign(U32 sign, F32 a, F32 b) {
        return vbslq_f32(vcltzq_s32(vreinterpretq_s32_u32(sign)), a, b);
    }

    static F32 narrow(F64 a, F64 b) { return vcvt_high_f32_f64(vcvt_f32_f64(a), b); }
    /// Word Half of each lane of a, then of b.
    template <int Half> static U32 words(U64 a, U64 b) {
        return vuzpq_u32(vreinterpretq_u32_u64(a), vreinterpretq_u32_u64(b)).val[Half];
    }
    template <int Half> static U32 split(U64 a, U64 b) { return words<Half>(a, b); }
    static U64 join(U32 low, U32 high, std::size_t half) {
        return vreinterpretq_u64_u32(half == 0 ? vzip1q_u32(low, high) : vzip2q_u32(low, high));
    }
    static U64 zero_extend(U32 x, std::size_t half) { return join(x, U32{}, half); }

    static Two<F64> deinterleave(F64 a, F64 b) { return transpose_pairs(a, b); }
    static Two<F64> transpose_pairs(F64 a, F64 b) { return {vzip1q_f64(a, b), vzip2q_f64(a, b)}; }
    static Two<F32> interleave(F32 a, F32 b) { return {vzip1q_f32(a, b), vzip2q_f32(a, b)}; }
    static Two<F64> load_pairs(const double* const* at) {
        return transpose_pairs(vld1q_f64(at[0]), vld1q_f64(at[1]));
    }
    static void store_by_lane(double* to, std::size_t stride, F64 a, F64 b) {
        vst1q_f64(to, vzip1q_f64(a, b));
        vst1q_f64(to + stride, vzip2q_f64(a, b));
    }

    template <class Words> static Words compress(Words x, unsigned keep) {
        constexpr unsigned lanes = sizeof x / sizeof x[0];
        static constexpr CompressTable<std::uint8_t, lanes, 16 / lanes, Ops> table;
        return reinterpret_cast<Words>(
            vqtbl1q_u8(reinterpret_cast<uint8x16_t>(x), vld1q_u8(table.row[keep])));
    }
};

struct InstructionSet {
    template <std::size_t N> using Lanes = Pack<double, N, Ops>;
    using FormulaLanes = Pack<double, 8, Ops>;
    using MrgLanes = Pack<double, 6, Ops>;
    using ShortMrgLanes = MrgLanes;
    using WideLanes = Pack<double, 16, Ops>;
    using ShortLanes = Pack<double, 4, Ops>;
    using ColumnLanes = Pack<double, 4, Ops>;
    using PhiloxLanes = FormulaLanes;
    static constexpr bool weaves = false;
    static constexpr bool has_idle_units = false;

    // ARM cores notice a run of whole-line stores, and bypass the caches themselves.
    static void stream_line(char* to, const char* from) { __builtin_memcpy(to, from, 64); }
    static void finish_streaming() {}
};

} // namespace

} // namespace lanerng::detail
