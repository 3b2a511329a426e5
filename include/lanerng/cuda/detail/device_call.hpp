// Turns a user's function that a GPU cannot run into a compile error.
#pragma once

#include <lanerng/detail/base/config.hpp>

#include <type_traits>

#define LANERNG_NO_FUNCTION_POINTER                                                                \
    "a GPU cannot call a host's function pointer: pass an object with a __device__ operator()"

namespace lanerng::detail {

/// Whether F is a function or a pointer to one, or a distribution that was made from one.
template <class F>
inline constexpr bool holds_function_pointer = std::is_function_v<std::remove_pointer_t<F>>;

#ifdef __CUDACC__
/// A call of host code is an error here. From a __host__ __device__ function it is only a warning,
/// which -isystem hides, and nvcc then leaves the call out.
template <class F, class X> __device__ __forceinline__ double must_be_device_code(const F& f, X x) {
    return static_cast<double>(f(x)); // Your function needs __device__ in front of operator().
}
#endif

/// f(x), in a kernel body.
template <class F, class X> LANERNG_INLINE double call_user(const F& f, X x) {
#ifdef __CUDA_ARCH__
    return must_be_device_code(f, x);
#else
    return static_cast<double>(f(x));
#endif
}

} // namespace lanerng::detail
