#pragma once

#ifndef __SIZEOF_INT128__
#error "lanerng needs 128-bit integers: use 64-bit GCC or Clang, or clang-cl in place of MSVC"
#include <stopping_here_since_lanerng_needs_int128>
#elif __cplusplus < 202002L
#error "lanerng needs C++20: compile with -std=c++20"
#include <stopping_here_since_lanerng_needs_cxx20> // Stops hundreds of further errors.
#endif

#include <cstddef>
#include <cstdint>
#include <type_traits>

#ifdef __CUDACC__
#define LANERNG_HOST_DEVICE __host__ __device__
#else
#define LANERNG_HOST_DEVICE
#endif

// Marks all that the kernels call. Forced inlining leaves no shared copy for the linker to choose,
// which might be one built for AVX-512, or with a caller's fast-math flags. Some of our sanitized
// tests have neither, and turn it off so that they compile sooner.
#ifdef LANERNG_DETAIL_NO_FORCED_INLINING
#define LANERNG_INLINE_LAMBDA
#else
#define LANERNG_INLINE_LAMBDA __attribute__((always_inline))
#endif
#define LANERNG_INLINE LANERNG_HOST_DEVICE inline LANERNG_INLINE_LAMBDA

#ifdef __CUDA_ARCH__
#define LANERNG_OUTLINE_ON_DEVICE __attribute__((noinline))
#else
#define LANERNG_OUTLINE_ON_DEVICE
#endif

// Unrolls the short loop that follows, so that its arrays can live in registers.
#if defined(__CUDA_ARCH__)
#define LANERNG_UNROLL _Pragma("unroll")
#elif defined(__CUDACC__)
#define LANERNG_UNROLL
#else
#define LANERNG_UNROLL _Pragma("GCC unroll 16")
#endif

// Keeps one copy of a long loop's body on a device, where it would only slow the build.
#ifdef __CUDA_ARCH__
#define LANERNG_DO_NOT_UNROLL _Pragma("unroll 1")
#else
#define LANERNG_DO_NOT_UNROLL
#endif

// Marks a function that must not be called, with the line that the compiler then prints.
#if __has_attribute(unavailable) && !defined(__CUDACC__)
#define LANERNG_REFUSED(reason) __attribute__((unavailable(reason)))
#else
#define LANERNG_REFUSED(reason) [[deprecated(reason)]]
#endif

namespace lanerng::detail {

using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i32 = std::int32_t;
using i64 = std::int64_t;

/// std::bit_cast, which device code may not call.
template <class To, class From> LANERNG_INLINE To bit_cast(const From& from) {
    static_assert(sizeof(To) == sizeof(From));
    To to;
    if constexpr (std::is_arithmetic_v<From>) {
        const From own = from; // From memory, a device would copy a byte at a time.
        __builtin_memcpy(&to, &own, sizeof to);
    } else {
        __builtin_memcpy(&to, &from, sizeof to);
    }
    return to;
}

template <class T> LANERNG_INLINE constexpr T smaller(T a, T b) { return b < a ? b : a; }
template <class T> LANERNG_INLINE constexpr T larger(T a, T b) { return a < b ? b : a; }
template <class T> LANERNG_INLINE constexpr T divide_up(T a, T b) {
    return a / b + (a % b != 0 ? 1 : 0);
}

} // namespace lanerng::detail
