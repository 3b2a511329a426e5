// The one list of the operations that a formula may use.
#pragma once

#include <lanerng/detail/base/config.hpp>

// Each line has the name, the number of operands, and the value as lanes V of a, b and c. A truth
// is 1 or 0. A formula's fingerprint holds these places, so a new line goes at the end.
#define LANERNG_OPERATIONS(X)                                                                      \
    X(settle, 1, select(is_number(a), a, V(not_a_number)))                                         \
    X(add, 2, (a + b))                                                                             \
    X(subtract, 2, (a - b))                                                                        \
    X(multiply, 2, (a * b))                                                                        \
    X(divide, 2, (a / b))                                                                          \
    X(negate, 1, -a)                                                                               \
    X(abs, 1, abs(a))                                                                              \
    X(sqrt, 1, sqrt(a))                                                                            \
    X(floor, 1, floor(a))                                                                          \
    X(fma, 3, fma(a, b, c))                                                                        \
    X(min, 2, full_min(a, b))                                                                      \
    X(max, 2, -full_min(-a, -b))                                                                   \
    X(less, 2, select(a < b, V(1.0), V(0.0)))                                                      \
    X(less_equal, 2, select(a <= b, V(1.0), V(0.0)))                                               \
    X(equal, 2, select(are_equal(a, b), V(1.0), V(0.0)))                                           \
    X(not_equal, 2, select(are_equal(a, b), V(0.0), V(1.0)))                                       \
    X(both, 2, select(either(abs(a) <= 0.0, abs(b) <= 0.0), V(0.0), V(1.0)))                       \
    X(either, 2, select(both(abs(a) <= 0.0, abs(b) <= 0.0), V(0.0), V(1.0)))                       \
    X(where, 3, select(abs(a) <= 0.0, c, b))                                                       \
    X(exp, 1, full_exp(a))                                                                         \
    X(expm1, 1, full_expm1(a))                                                                     \
    X(log, 1, full_log(a))                                                                         \
    X(log1p, 1, full_log1p(a))                                                                     \
    X(pow, 2, full_pow(a, b))                                                                      \
    X(sin, 1, full_sin(a))                                                                         \
    X(cos, 1, full_cos(a))                                                                         \
    X(tanh, 1, full_tanh(a))                                                                       \
    X(normal_cdf, 1, full_normal_cdf(a))                                                           \
    X(normal_quantile, 1, full_normal_quantile(a))

namespace lanerng::detail {

/// Processors differ in the sign and payload that they give a NaN. No operation lets those affect a
/// number, and every result passes through `settle`, which gives each NaN the same bits.
enum class Op : u32 {
#define LANERNG_NAME(name, operands, value) name,
    LANERNG_OPERATIONS(LANERNG_NAME)
#undef LANERNG_NAME
    // These have no operands, and a tape gives their values.
    constant,
    input,
    draw
};

inline constexpr std::size_t operation_count = static_cast<std::size_t>(Op::constant);

/// Operations that share a loop. With t = x factor + shift, each is rounded as it would be alone.
#define LANERNG_SHARED_LOOPS(X)                                                                    \
    X(moved, t)                                                                                    \
    X(sum, (t + y))                                                                                \
    X(less_y, (t - y))                                                                             \
    X(from_y, (y - t))                                                                             \
    X(product, (t * y))                                                                            \
    X(exp, full_exp(t))                                                                            \
    X(growth, (full_exp(t) * y))

enum class SharedLoop : u32 {
#define LANERNG_NAME(name, value) name,
    LANERNG_SHARED_LOOPS(LANERNG_NAME)
#undef LANERNG_NAME
        none
};

struct OperationInfo {
    const char* name;
    unsigned operands;
};

inline constexpr OperationInfo operation_list[] = {
#define LANERNG_DESCRIBE(name, operands, value) {#name, operands},
    LANERNG_OPERATIONS(LANERNG_DESCRIBE)
#undef LANERNG_DESCRIBE
};

constexpr unsigned operands_of(Op op) {
    return op < Op::constant ? operation_list[static_cast<u32>(op)].operands : 0;
}

} // namespace lanerng::detail
