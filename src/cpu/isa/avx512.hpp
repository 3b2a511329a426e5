#pragma once

#include "cpu/kernels/pack.hpp"
#include "cpu/kernels/table.hpp"

#include <immintrin.h>

#define LANERNG_ISA_NAME avx512

namespace lanerng::detail {
namespace {

struct Ops {
    static constexpr int registers = 32;
    using Arch = xsimd::avx512f;
    using F64 = VectorOf<double, 64>::Type;
    using F32 = VectorOf<float, 64>::Type;
    using U64 = VectorOf<u64, 64>::Type;
    using U32 = VectorOf<u32, 64>::Type;
    template <class T> using Mask = xsimd::batch_bool<T, Arch>;

    template <class Words> static __m512i raw(Words x) { return reinterpret_cast<__m512i>(x); }
    template <class Words> static __m512 as_floats(Words x) { return reinterpret_cast<__m512>(x); }
    template <class Register> static U64 longs(Register x) { return reinterpret_cast<U64>(x); }
    template <class Register> static U32 ints(Register x) { return reinterpret_cast<U32>(x); }

    static F64 fma(F64 a, F64 b, F64 c) { return _mm512_fmadd_pd(a, b, c); }
    static F32 fma(F32 a, F32 b, F32 c) { return _mm512_fmadd_ps(a, b, c); }
    static F64 min(F64 a, F64 b) { return _mm512_min_pd(a, b); }
    static F32 min(F32 a, F32 b) { return _mm512_min_ps(a, b); }
    static U32 min(U32 a, U32 b) { return a < b ? a : b; }
    static F64 max(F64 a, F64 b) { return _mm512_max_pd(a, b); }
    static F32 max(F32 a, F32 b) { return _mm512_max_ps(a, b); }
    static F64 sqrt(F64 a) { return _mm512_sqrt_pd(a); }
    static F32 sqrt(F32 a) { return _mm512_sqrt_ps(a); }
    static F64 floor(F64 a) { return _mm512_floor_pd(a); }
    static U32 shift_left(U32 x, U32 count) { return ints(_mm512_sllv_epi32(raw(x), raw(count))); }
    static U64 xor_of(U64 a, U64 b, U64 c) {
        return longs(_mm512_ternarylogic_epi64(raw(a), raw(b), raw(c), 0x96));
    }
    /// On Intel, a shift would take the port that the products need.
    static U64 move_high_word(U64 x) { return longs(_mm512_shuffle_epi32(raw(x), _MM_PERM_DDBB)); }
    static U64 multiply_low_words(U64 a, U64 b) { return longs(_mm512_mul_epu32(raw(a), raw(b))); }

    template <class T> static u32 mask_bits(Mask<T> mask) { return mask.data; }
    static F64 add_where(__mmask8 mask, F64 a, F64 b) { return _mm512_mask_add_pd(a, mask, a, b); }
    static F64 select_by_sign(U64 sign, F64 a, F64 b) {
        return _mm512_mask_blend_pd(_mm512_movepi64_mask(raw(sign)), b, a);
    }
    static F32 select_by_sign(U32 sign, F32 a, F32 b) {
        return _mm512_mask_blend_ps(_mm512_movepi32_mask(raw(sign)), b, a);
    }

    static F32 narrow(F64 a, F64 b) {
        return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(a)), _mm512_cvtpd_ps(b),
                                  1);
    }
    template <int Half> static U32 split(U64 a, U64 b) {
        return ints(_mm512_shuffle_ps(as_floats(a), as_floats(b), Half == 0 ? 0x88 : 0xdd));
    }
    static U64 join(U32 low, U32 high, std::size_t half) {
        return longs(half == 0 ? _mm512_unpacklo_epi32(raw(low), raw(high))
                               : _mm512_unpackhi_epi32(raw(low), raw(high)));
    }
    static U64 zero_extend(U32 x, std::size_t half) {
        return longs(_mm512_cvtepu32_epi64(half == 0 ? _mm512_castsi512_si256(raw(x))
                                                     : _mm512_extracti64x4_epi64(raw(x), 1)));
    }
    /// Word Half of each lane of a, then of b.
    template <int Half> static U32 words(U64 a, U64 b) {
        const U32 evens = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
        return ints(_mm512_permutex2var_epi32(raw(a), raw(evens + Half), raw(b)));
    }

    static Two<F64> deinterleave(F64 a, F64 b) {
        const U64 evens = {0, 2, 4, 6, 8, 10, 12, 14};
        return {_mm512_permutex2var_pd(a, raw(evens), b),
                _mm512_permutex2var_pd(a, raw(evens + 1), b)};
    }
    static Two<F64> transpose_pairs(F64 a, F64 b) {
        return {_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b)};
    }
    static Two<F32> interleave(F32 a, F32 b) {
        const U32 low = {0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23};
        return {_mm512_permutex2var_ps(a, raw(low), b), _mm512_permutex2var_ps(a, raw(low + 8), b)};
    }
    static Two<F64> load_pairs(const double* const* at) {
        const auto every_other = [](const double* const* from) {
            return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu2_m128d(from[2], from[0])),
                                      _mm256_loadu2_m128d(from[6], from[4]), 1);
        };
        return transpose_pairs(every_other(at), every_other(at + 1));
    }
    static void store_by_lane(double* to, std::size_t stride, F64 a, F64 b) {
        store_quarters(to, 2 * stride, _mm512_unpacklo_pd(a, b));
        store_quarters(to + stride, 2 * stride, _mm512_unpackhi_pd(a, b));
    }
    static void store_quarters(double* to, std::size_t stride, __m512d x) {
        _mm_storeu_pd(to, _mm512_castpd512_pd128(x));
        _mm_storeu_pd(to + stride, _mm512_extractf64x2_pd(x, 1));
        _mm_storeu_pd(to + 2 * stride, _mm512_extractf64x2_pd(x, 2));
        _mm_storeu_pd(to + 3 * stride, _mm512_extractf64x2_pd(x, 3));
    }

    // Compressing straight to memory is microcoded on Zen 4.
    static U64 compress(U64 x, unsigned keep) {
        return longs(_mm512_mask_compress_epi64(raw(x), static_cast<__mmask8>(keep), raw(x)));
    }
    static U32 compress(U32 x, unsigned keep) {
        return ints(_mm512_mask_compress_epi32(raw(x), static_cast<__mmask16>(keep), raw(x)));
    }
};

struct InstructionSet {
    template <std::size_t N> using Lanes = Pack<double, N, Ops>;
    using FormulaLanes = Pack<double, 32, Ops>;
    using MrgLanes = Pack<double, 24, Ops>;
    using ShortMrgLanes = MrgLanes;
    using WideLanes = Pack<double, 32, Ops>;
    using ShortLanes = Pack<double, 16, Ops>;
    using ColumnLanes = Pack<double, 16, Ops>;
    using PhiloxLanes = Pack<double, 48, Ops>;
    static constexpr bool weaves = true;
    static constexpr bool has_idle_units = true;

    static void stream_line(char* to, const char* from) {
        _mm512_stream_si512(reinterpret_cast<__m512i*>(to), _mm512_loadu_si512(from));
    }
    static void finish_streaming() { _mm_sfence(); }
};

} // namespace

} // namespace lanerng::detail
