// Written by tools/fit_coefficients.py; do not edit. Coefficients run from x^0 up.
// clang-format off
#pragma once

#include <lanerng/math/polynomial.hpp>

namespace lanerng::detail {

/// 2 atanh(s) = 2 s - s^3 P(x), x = s^2, on [0, 0.02944]. Error in the result 1.4e-18.
template <LanesOf<double> V> LANERNG_INLINE V atanh_series(V x) {
    return polynomial(x,
        -0x1.5555555555592p-1, -0x1.999999997feedp-2, -0x1.24924941e098fp-2,
        -0x1.c71c521666bc2p-3, -0x1.74663c4eeff84p-3, -0x1.39a1fc080d0abp-3,
        -0x1.2f02e19732227p-3);
}

/// ln(1 + x) = x + x^2 P(x), on [-0.2929, 0.4142]. Error in the result 3.5e-08.
template <LanesOf<float> V> LANERNG_INLINE V log_series(V x) {
    return polynomial(x,
        -0x1.fffffap-2F, 0x1.5556f4p-2F, -0x1.00049ap-2F,
        0x1.98d2cp-3F, -0x1.535d3ap-3F, 0x1.31852ep-3F,
        -0x1.25045ep-3F, 0x1.65c6cap-4F);
}

/// log2(x) = x - 1 + P(x), on [1, 2]. Error in the result 2.1e-06.
template <LanesOf<float> V> LANERNG_INLINE V log2_bulge_series(V x) {
    return polynomial(x,
        -0x1.052006p+1F, 0x1.473acp+2F, -0x1.55e314p+2F,
        0x1.a4acd8p+1F, -0x1.4454ap+0F, 0x1.19c076p-2F,
        -0x1.a4ebfep-6F);
}

/// exp(x) = 1 + x + x^2 P(x), on [-0.3467, 0.3467]. Error in the result 1.0e-17.
template <LanesOf<double> V> LANERNG_INLINE V exp_series(V x) {
    return polynomial(x,
        0x1.000000000000ap-1, 0x1.55555555554fap-3, 0x1.5555555550855p-5,
        0x1.1111111127c59p-7, 0x1.6c16c18433768p-10, 0x1.a01a012a42966p-13,
        0x1.a01999f16d76cp-16, 0x1.71df25582a29ap-19, 0x1.28ad8cf1bb40bp-22,
        0x1.ad7fa7bfd3485p-26);
}

/// exp(x) = 1 + x + x^2 P(x), on [-0.3467, 0.3467]. Error in the result 3.7e-09.
template <LanesOf<float> V> LANERNG_INLINE V exp_series(V x) {
    return polynomial(x,
        0x1.fffffcp-2F, 0x1.555492p-3F, 0x1.5558f2p-5F,
        0x1.123a0ap-7F, 0x1.6a23dep-10F);
}

/// sin(r pi/2) = r pi/2 + r^3 P(x), x = r^2, on [0, 0.25]. Error in the result 7.7e-18.
template <LanesOf<double> V> LANERNG_INLINE V sin_series(V x) {
    return polynomial(x,
        -0x1.4abbce625be46p-1, 0x1.466bc67758cb2p-4, -0x1.32d2cce32413dp-8,
        0x1.5078300c43cf5p-13, -0x1.e3009899aeee8p-19, 0x1.e3ff28bbdd89ap-25);
}

/// sin(r pi/2) = r pi/2 + r^3 P(x), x = r^2, on [0, 0.25]. Error in the result 6.9e-09.
template <LanesOf<float> V> LANERNG_INLINE V sin_series(V x) {
    return polynomial(x,
        -0x1.4abbbep-1F, 0x1.466004p-4F, -0x1.2dc84ep-8F);
}

/// cos(r pi/2) = 1 + x P(x), x = r^2, on [0, 0.25]. Error in the result 2.3e-17.
template <LanesOf<double> V> LANERNG_INLINE V cos_series(V x) {
    return polynomial(x,
        -0x1.3bd3cc9be45dep+0, 0x1.03c1f081b5aaep-2, -0x1.55d3c7e3c928p-6,
        0x1.e1f5068367b66p-11, -0x1.a6d1ec7e0f8b6p-16, 0x1.f9cc40b01e8b3p-22,
        -0x1.b263c46b04267p-28);
}

/// cos(r pi/2) = 1 + x P(x), x = r^2, on [0, 0.25]. Error in the result 1.1e-08.
template <LanesOf<float> V> LANERNG_INLINE V cos_series(V x) {
    return polynomial(x,
        -0x1.3bd3ccp+0F, 0x1.03c1dep-2F, -0x1.55c5ep-6F,
        0x1.d9d58p-11F);
}

/// tan(pi v) = v P(x) / (1/4 - x), x = v^2, on [0, 0.25]. Error in the result 3.9e-17.
template <LanesOf<double> V> LANERNG_INLINE V tan_series(V x) {
    return polynomial(x,
        0x1.921fb54442d18p-1, -0x1.1d8f9b879ba73p-1, -0x1.1401fac0668c9p-3,
        -0x1.af330b18c7c18p-5, -0x1.70da21b56cb61p-6, -0x1.43bd7281c8fd2p-7,
        -0x1.1e971f2da47bap-8, -0x1.fa7b72c769256p-10, -0x1.d72362a86522ep-11,
        -0x1.2599fe5ae0b3bp-12, -0x1.53792abf3e747p-12);
}

/// tan(pi v) = v P(x) / (1/4 - x), x = v^2, on [0, 0.25]. Error in the result 5.0e-08.
template <LanesOf<float> V> LANERNG_INLINE V tan_series(V x) {
    return polynomial(x,
        0x1.921fb4p-1F, -0x1.1d8eep-1F, -0x1.145b22p-3F,
        -0x1.a06a24p-5F, -0x1.edb0d4p-6F);
}

/// quantile(u) = (u - 1/2) P(x), x = 4.5 + ln(u (1 - u)), on [-3.125, 3.114]. Error in the result 2.1e-16.
template <LanesOf<double> V> LANERNG_INLINE V quantile_centre_series(V x) {
    return polynomial(x,
        0x1.2ada30ea50c7dp+2, -0x1.5bfbb04cf382dp-1, -0x1.166fb652f0d49p-6,
        0x1.15bba259fd376p-9, 0x1.161199bb6601bp-11, 0x1.47298350c03f2p-15,
        -0x1.098ecb4da16fbp-18, -0x1.43819162d096ep-20, -0x1.5bfeb6d636e14p-24,
        0x1.9b41e6ed67b69p-27, 0x1.9b37428a9a872p-29, 0x1.45b8b08f293adp-33,
        -0x1.4c6fdf3b64941p-35, -0x1.074aa632b73aep-37, -0x1.db9836b2ac8b2p-43,
        0x1.09c07e74636cap-43, 0x1.52aa80868df93p-46, -0x1.30c3c2e7e9adep-53,
        -0x1.be78da3d5004p-52, -0x1.1d4fe95eb0d5cp-55, 0x1.2017ae6064692p-58,
        0x1.1a471c391a74p-61, -0x1.f51bdc0f9c9eap-67);
}

/// quantile(u) = (u - 1/2) P(x), x = 4.5 + ln(u (1 - u)), on [-3.125, 3.114]. Error in the result 8.4e-08.
template <LanesOf<float> V> LANERNG_INLINE V quantile_centre_series(V x) {
    return polynomial(x,
        0x1.2ada32p+2F, -0x1.5bfbbp-1F, -0x1.16706cp-6F,
        0x1.15ba7ep-9F, 0x1.162a9ep-11F, 0x1.475566p-15F,
        -0x1.0ea032p-18F, -0x1.45557p-20F, -0x1.204654p-24F,
        0x1.c9e6dcp-27F, 0x1.efa774p-30F);
}

/// quantile(u) = (u - 1/2) P(x), x = sqrt(-ln(u (1 - u))) - 4.25, on [-1.49, 1.82]. Error in the result 1.2e-16.
template <LanesOf<double> V> LANERNG_INLINE V quantile_tail_series(V x) {
    return polynomial(x,
        0x1.632e70f9c7e6bp+3, 0x1.7c6faa4984686p+1, -0x1.a74fe93de834ep-6,
        0x1.409dabc53f34p-8, -0x1.e0c86cac4ebf9p-11, 0x1.04e7b874ae279p-13,
        0x1.418db32d8ef9ep-15, -0x1.05b0838ea26c5p-14, 0x1.a5aad1131ff82p-15,
        -0x1.ffac5db36901p-16, 0x1.dcad0fcef418bp-17, -0x1.35f7430515d06p-18,
        0x1.3273b92406caap-21, 0x1.dbcd1659bc7d9p-22, -0x1.8f91322a7bb68p-22,
        0x1.43fbd1a6d1447p-23, -0x1.fcd2ec998e03p-26, -0x1.6b753bb1386b1p-28,
        0x1.ad435677ac1e4p-28, -0x1.2caf360daf7ebp-29, 0x1.e483b90755d67p-32,
        -0x1.76b36d37c2dbbp-34, -0x1.4c678a3e797f5p-36, 0x1.702cac29476f4p-35,
        -0x1.124aab0c68d5cp-36, -0x1.67783132ba87ap-42, 0x1.64af0360ce8b7p-40,
        -0x1.bebde22d44304p-43);
}

/// quantile(u) = (u - 1/2) P(x), x = sqrt(-ln(u (1 - u))) - 4.25, on [-1.49, 1.82]. Error in the result 8.9e-08.
template <LanesOf<float> V> LANERNG_INLINE V quantile_tail_series(V x) {
    return polynomial(x,
        0x1.632e72p+3F, 0x1.7c6fa2p+1F, -0x1.a755fp-6F,
        0x1.41408p-8F, -0x1.dcfc5ap-11F, 0x1.8f7b7p-14F,
        0x1.c48b36p-16F, -0x1.92d56p-16F, 0x1.d24a82p-15F,
        -0x1.cf1f5ep-15F, 0x1.0a9f0ap-16F, 0x1.602b2ep-19F,
        -0x1.76fdc6p-20F);
}

/// Mills's ratio of z is t P(x), t = 4 / (4 + z), x = t - 1/2, on [-0.5, 0.5]. Error in the result 8.2e-17.
template <LanesOf<double> V> LANERNG_INLINE V mills_series(V x) {
    return polynomial(x,
        0x1.e4aa012912ddep-2, 0x1.8615d9b491667p-1, 0x1.f0d9856bc3ba2p-1,
        0x1.dec30ee6784fp-1, 0x1.360ce26018b35p-1, 0x1.35aa3c965dcb3p-3,
        -0x1.1dcfea6fd7a6bp-3, -0x1.0be6d6b1b1691p-3, 0x1.5e7b0ea2c93cbp-6,
        0x1.2fb4428121eccp-4, -0x1.40ecf21d72e31p-10, -0x1.7181bbc6f0c65p-5,
        0x1.e117ccd9c995ep-10, 0x1.f2324e41dfe94p-6, -0x1.a500e7b6e6e99p-8,
        -0x1.59bde76171552p-6, 0x1.6573cc3a2d165p-7, 0x1.b6d6a34b30475p-7,
        -0x1.abaada19714e8p-7, -0x1.b270563eed065p-8, 0x1.600924c446a87p-7,
        0x1.07fe9f23637dep-9, -0x1.2bc78c7f8315dp-8, -0x1.ffa2009be7444p-13);
}

/// ln Gamma(n) less Stirling's formula is x P(x), x = 1 / n, on [0, 1]. Error in the result 8.3e-13.
template <LanesOf<double> V> LANERNG_INLINE V stirling_series(V x) {
    return polynomial(x,
        0x1.555555477e4a6p-4, 0x1.08975f6748314p-26, -0x1.6c2491a631351p-9,
        0x1.7380c2d791a7ep-18, 0x1.892cd2f4496f9p-11, 0x1.cc383cfad16d1p-13,
        -0x1.59799db763b54p-10, 0x1.925210b0f9bb5p-10, -0x1.05f15d8e23d23p-10,
        0x1.989d2e01b9997p-12, -0x1.5b480802da49bp-14, 0x1.cee9f1e3eddbap-18);
}

} // namespace lanerng::detail
