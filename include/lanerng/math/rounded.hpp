// Single operations that no compiler flag may change.
//
// On the host they run only inside the library, which is built with contraction off. On a device
// they are built with the caller's flags: the _rn intrinsics stop contraction, and floats go
// through inline PTX, which -ftz and --use_fast_math leave alone.
#pragma once

#include <lanerng/detail/base/config.hpp>

namespace lanerng::detail::rounded {

template <class T> LANERNG_INLINE T add(T a, T b) { return a + b; }
template <class T> LANERNG_INLINE T sub(T a, T b) { return a - b; }
template <class T> LANERNG_INLINE T mul(T a, T b) { return a * b; }
template <class T> LANERNG_INLINE T div(T a, T b) { return a / b; }
template <class T> LANERNG_INLINE T negate(T a) { return -a; }
template <class T> LANERNG_INLINE bool less(T a, T b) { return a < b; }
template <class T> LANERNG_INLINE bool less_equal(T a, T b) { return a <= b; }
LANERNG_INLINE double widen(double a) { return a; }

#ifdef __CUDA_ARCH__

LANERNG_INLINE double add(double a, double b) { return __dadd_rn(a, b); }
LANERNG_INLINE double sub(double a, double b) { return __dsub_rn(a, b); }
LANERNG_INLINE double mul(double a, double b) { return __dmul_rn(a, b); }
LANERNG_INLINE double div(double a, double b) { return __ddiv_rn(a, b); }
LANERNG_INLINE double fma(double a, double b, double c) { return __fma_rn(a, b, c); }
LANERNG_INLINE double sqrt(double a) { return __dsqrt_rn(a); }
LANERNG_INLINE double floor(double a) { return ::floor(a); }

#define LANERNG_PTX_BINARY(name)                                                                   \
    LANERNG_INLINE float name(float a, float b) {                                                  \
        float result;                                                                              \
        asm(#name ".rn.f32 %0, %1, %2;" : "=f"(result) : "f"(a), "f"(b));                          \
        return result;                                                                             \
    }
LANERNG_PTX_BINARY(add)
LANERNG_PTX_BINARY(sub)
LANERNG_PTX_BINARY(mul)
LANERNG_PTX_BINARY(div)
#undef LANERNG_PTX_BINARY

LANERNG_INLINE float negate(float a) {
    float result;
    asm("neg.f32 %0, %1;" : "=f"(result) : "f"(a));
    return result;
}
LANERNG_INLINE float fma(float a, float b, float c) {
    float result;
    asm("fma.rn.f32 %0, %1, %2, %3;" : "=f"(result) : "f"(a), "f"(b), "f"(c));
    return result;
}
LANERNG_INLINE float sqrt(float a) {
    float result;
    asm("sqrt.rn.f32 %0, %1;" : "=f"(result) : "f"(a));
    return result;
}
LANERNG_INLINE float narrow(double a) {
    float result;
    asm("cvt.rn.f32.f64 %0, %1;" : "=f"(result) : "d"(a));
    return result;
}
LANERNG_INLINE double widen(float a) {
    double result;
    asm("cvt.f64.f32 %0, %1;" : "=d"(result) : "f"(a));
    return result;
}
LANERNG_INLINE bool less(float a, float b) {
    u32 result;
    asm("set.lt.u32.f32 %0, %1, %2;" : "=r"(result) : "f"(a), "f"(b));
    return result != 0;
}
LANERNG_INLINE bool less_equal(float a, float b) {
    u32 result;
    asm("set.le.u32.f32 %0, %1, %2;" : "=r"(result) : "f"(a), "f"(b));
    return result != 0;
}

#else

[[gnu::cold, gnu::const]] double fma_in_software(double a, double b, double c) noexcept;
[[gnu::cold, gnu::const]] float fma_in_software(float a, float b, float c) noexcept;
extern const bool has_fma_instruction;

// On an x86 that may lack the instruction, the compiler's own fma would call the C library.
#if defined(__x86_64__) && !defined(__FMA__)
#define LANERNG_DEFINE_FMA(T, builtin, instruction)                                                \
    LANERNG_INLINE T fma(T a, T b, T c) {                                                          \
        if (!has_fma_instruction) {                                                                \
            return fma_in_software(a, b, c);                                                       \
        }                                                                                          \
        asm volatile(instruction " {%2, %1, %0|%0, %1, %2}" : "+x"(a) : "x"(b), "x"(c));           \
        return a;                                                                                  \
    }
#else
#define LANERNG_DEFINE_FMA(T, builtin, instruction)                                                \
    LANERNG_INLINE T fma(T a, T b, T c) { return builtin(a, b, c); }
#endif
LANERNG_DEFINE_FMA(double, __builtin_fma, "vfmadd213sd")
LANERNG_DEFINE_FMA(float, __builtin_fmaf, "vfmadd213ss")
#undef LANERNG_DEFINE_FMA

LANERNG_INLINE double sqrt(double a) { return __builtin_sqrt(a); }
LANERNG_INLINE float sqrt(float a) { return __builtin_sqrtf(a); }
LANERNG_INLINE double floor(double a) { return __builtin_floor(a); }
LANERNG_INLINE float narrow(double a) { return static_cast<float>(a); }
LANERNG_INLINE double widen(float a) { return a; }

#endif

} // namespace lanerng::detail::rounded
