#pragma once

#include <lanerng/detail/base/config.hpp>

namespace lanerng::detail {

#ifdef __CUDA_ARCH__
/// One instruction. Left to itself, nvcc takes two for a constant above 2^31.
LANERNG_INLINE u64 wide_product_on_device(u32 a, u32 b) {
    u64 product;
    asm("mul.wide.u32 %0, %1, %2;" : "=l"(product) : "r"(a), "r"(b));
    return product;
}
#endif

LANERNG_INLINE constexpr u64 wide_product(u32 a, u32 b) {
#ifdef __CUDA_ARCH__
    if (!__builtin_is_constant_evaluated()) {
        return wide_product_on_device(a, b);
    }
#endif
    return u64{a} * b;
}

} // namespace lanerng::detail
