// What every back end knows of a formula's draws and samples.
#pragma once

#include <lanerng/formula/recorded.hpp>

#include <lanerng/distributions/bernoulli.hpp>
#include <lanerng/distributions/exponential.hpp>
#include <lanerng/distributions/lognormal.hpp>
#include <lanerng/distributions/uniform.hpp>

namespace lanerng::detail {

/// The usual distributions are operations on a standard value, which takes one word. Every other
/// draw has an address of its own.
enum class Law : u32 { uniform, normal, exponential, own };

/// How a sample takes its draws from a generator.
inline constexpr UserFunctions seeds_of_sample{OutputType::float64, {.takes = seed_draws}};

/// Whether a result may be stored as a sample of type T. It may be infinite, but not NaN.
template <class T> LANERNG_INLINE bool is_sample(double x) {
    constexpr double infinity = __builtin_huge_val();
    return sizeof(T) == 8 ? x <= infinity : is_finite<T>(x) || x == infinity || x == -infinity;
}

} // namespace lanerng::detail
