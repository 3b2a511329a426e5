// What this x86 can run. Not every toolchain has the runtime that __builtin_cpu_supports needs.
#pragma once

#ifdef __x86_64__
#ifdef _MSC_VER // This must come first, since <cpuid.h> makes a macro of one of its functions.
#include <intrin.h>
#endif

#include <cpuid.h>

namespace lanerng::detail {

/// Each is named as the compiler's -m flag is.
struct X86Features {
    bool popcnt, fma, avx2, avx512f, avx512cd, avx512dq, avx512vl;
};

inline const X86Features& x86_features() {
    static const X86Features features = [] {
        unsigned basic = 0;
        unsigned extended = 0;
        unsigned unused = 0;
        __get_cpuid(1, &unused, &unused, &basic, &unused);
        __get_cpuid_count(7, 0, &unused, &extended, &unused, &unused);
        unsigned saved = 0; // The registers that the system keeps when it switches tasks.
        if ((basic & bit_OSXSAVE) != 0) {
            asm volatile("xgetbv" : "=a"(saved), "=d"(unused) : "c"(0));
        }
        const bool has_256 = (basic & bit_AVX) != 0 && (saved & 0x06) == 0x06;
        const unsigned wide = has_256 && (saved & 0xe0) == 0xe0 ? extended : 0;
        return X86Features{.popcnt = (basic & bit_POPCNT) != 0,
                           .fma = has_256 && (basic & bit_FMA) != 0,
                           .avx2 = has_256 && (extended & bit_AVX2) != 0,
                           .avx512f = (wide & bit_AVX512F) != 0,
                           .avx512cd = (wide & bit_AVX512CD) != 0,
                           .avx512dq = (wide & bit_AVX512DQ) != 0,
                           .avx512vl = (wide & bit_AVX512VL) != 0};
    }();
    return features;
}

} // namespace lanerng::detail
#endif
