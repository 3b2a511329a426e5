#pragma once

#include "cpu/kernels/compress_table.hpp"
#include "cpu/kernels/pack.hpp"
#include "cpu/kernels/table.hpp"

#include <immintrin.h>

#define LANERNG_ISA_NAME avx2

namespace lanerng::detail {
namespace {

struct Ops {
    static constexpr int registers = 16;
    using Arch = xsimd::avx2;
    using F64 = VectorOf<double, 32>::Type;
    using F32 = VectorOf<float, 32>::Type;
    using U64 = VectorOf<u64, 32>::Type;
    using U32 = VectorOf<u32, 32>::Type;
    template <class T> using Mask = xsimd::batch_bool<T, Arch>;

    template <class Words> static __m256i raw(Words x) { return reinterpret_cast<__m256i>(x); }
    template <class Words> static __m256 as_floats(Words x) { return reinterpret_cast<__m256>(x); }
    template <class Register> static U64 longs(Register x) { return reinterpret_cast<U64>(x); }
    template <class Register> static U32 ints(Register x) { return reinterpret_cast<U32>(x); }

    static F64 fma(F64 a, F64 b, F64 c) { return _mm256_fmadd_pd(a, b, c); }
    static F32 fma(F32 a, F32 b, F32 c) { return _mm256_fmadd_ps(a, b, c); }
    static F64 min(F64 a, F64 b) { return _mm256_min_pd(a, b); }
    static F32 min(F32 a, F32 b) { return _mm256_min_ps(a, b); }
    static U32 min(U32 a, U32 b) { return a < b ? a : b; }
    static F64 max(F64 a, F64 b) { return _mm256_max_pd(a, b); }
    static F32 max(F32 a, F32 b) { return _mm256_max_ps(a, b); }
    static F64 sqrt(F64 a) { return _mm256_sqrt_pd(a); }
    static F32 sqrt(F32 a) { return _mm256_sqrt_ps(a); }
    static F64 floor(F64 a) { return _mm256_floor_pd(a); }
    static U32 shift_left(U32 x, U32 count) { return ints(_mm256_sllv_epi32(raw(x), raw(count))); }
    static U64 multiply_low_words(U64 a, U64 b) { return longs(_mm256_mul_epu32(raw(a), raw(b))); }

    static u32 mask_bits(Mask<double> mask) { return static_cast<u32>(_mm256_movemask_pd(mask)); }
    static u32 mask_bits(Mask<float> mask) { return static_cast<u32>(_mm256_movemask_ps(mask)); }
    static F64 add_where(__m256d mask, F64 a, F64 b) { return a + _mm256_and_pd(mask, b); }
    static F64 select_by_sign(U64 sign, F64 a, F64 b) {
        return _mm256_blendv_pd(b, a, reinterpret_cast<__m256d>(sign));
    }
    static F32 select_by_sign(U32 sign, F32 a, F32 b) {
        return _mm256_blendv_ps(b, a, as_floats(sign));
    }

    static F32 narrow(F64 a, F64 b) {
        return _mm256_set_m128(_mm256_cvtpd_ps(b), _mm256_cvtpd_ps(a));
    }
    template <int Half> static U32 split(U64 a, U64 b) {
        return ints(_mm256_shuffle_ps(as_floats(a), as_floats(b), Half == 0 ? 0x88 : 0xdd));
    }
    static U64 join(U32 low, U32 high, std::size_t half) {
        return longs(half == 0 ? _mm256_unpacklo_epi32(raw(low), raw(high))
                               : _mm256_unpackhi_epi32(raw(low), raw(high)));
    }
    /// Word Half of each lane of a, then of b.
    template <int Half> static U32 words(U64 a, U64 b) {
        return ints(_mm256_permute4x64_epi64(raw(split<Half>(a, b)), 0xd8));
    }
    static U64 zero_extend(U32 x, std::size_t half) {
        return longs(_mm256_cvtepu32_epi64(half == 0 ? _mm256_castsi256_si128(raw(x))
                                                     : _mm256_extracti128_si256(raw(x), 1)));
    }

    static Two<F64> transpose_pairs(F64 a, F64 b) {
        return {_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b)};
    }
    static Two<F64> deinterleave(F64 a, F64 b) {
        return transpose_pairs(_mm256_permute2f128_pd(a, b, 0x20),
                               _mm256_permute2f128_pd(a, b, 0x31));
    }
    static Two<F32> interleave(F32 a, F32 b) {
        const __m256 low = _mm256_unpacklo_ps(a, b);
        const __m256 high = _mm256_unpackhi_ps(a, b);
        return {_mm256_permute2f128_ps(low, high, 0x20), _mm256_permute2f128_ps(low, high, 0x31)};
    }
    static Two<F64> load_pairs(const double* const* at) {
        return transpose_pairs(_mm256_loadu2_m128d(at[2], at[0]),
                               _mm256_loadu2_m128d(at[3], at[1]));
    }
    static void store_by_lane(double* to, std::size_t stride, F64 a, F64 b) {
        _mm256_storeu2_m128d(to + 2 * stride, to, _mm256_unpacklo_pd(a, b));
        _mm256_storeu2_m128d(to + 3 * stride, to + stride, _mm256_unpackhi_pd(a, b));
    }

    /// AVX2 has no instruction that narrows one register.
    template <class T> static void store_low_bits(T* to, U32 a, U32 b, U32 c, U32 d) {
        auto* const whole = reinterpret_cast<__m256i*>(to);
        const __m256i first = _mm256_packus_epi32(raw(a), raw(b));
        const __m256i second = _mm256_packus_epi32(raw(c), raw(d));
        if constexpr (sizeof(T) == 2) {
            _mm256_storeu_si256(whole, _mm256_permute4x64_epi64(first, 0xd8));
            _mm256_storeu_si256(whole + 1, _mm256_permute4x64_epi64(second, 0xd8));
        } else {
            _mm256_storeu_si256(whole,
                                _mm256_permutevar8x32_epi32(_mm256_packus_epi16(first, second),
                                                            raw(U32{0, 4, 1, 5, 2, 6, 3, 7})));
        }
    }

    template <class Words> static Words compress(Words x, unsigned keep) {
        constexpr unsigned lanes = sizeof x / sizeof x[0];
        static constexpr CompressTable<std::uint8_t, lanes, 8 / lanes, Ops> table;
        return reinterpret_cast<Words>(_mm256_permutevar8x32_epi32(
            raw(x), _mm256_cvtepu8_epi32(_mm_loadu_si64(table.row[keep]))));
    }
};

struct InstructionSet {
    template <std::size_t N> using Lanes = Pack<double, N, Ops>;
    using FormulaLanes = Pack<double, 16, Ops>;
    using MrgLanes = Pack<double, 16, Ops>;
    using ShortMrgLanes = Pack<double, 8, Ops>;
    using WideLanes = Pack<double, 32, Ops>;
    using ShortLanes = Pack<double, 8, Ops>;
    using ColumnLanes = Pack<double, 4, Ops>;
    using PhiloxLanes = FormulaLanes;
    static constexpr bool weaves = true;
    static constexpr bool has_idle_units = false;

    static void stream_line(char* to, const char* from) {
        for (int i = 0; i < 64; i += 32) {
            _mm256_stream_si256(reinterpret_cast<__m256i*>(to + i),
                                _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from + i)));
        }
    }
    static void finish_streaming() { _mm_sfence(); }
};

} // namespace

} // namespace lanerng::detail
