// The stand-in for a double that a Formula's function computes with.
#pragma once

#include <lanerng/formula/operations.hpp>

#include <concepts>
#include <type_traits>

namespace lanerng {

class Real;

namespace detail {

class Recording;

/// Appends an operation to this thread's tape, or computes it at once if its operands are constant.
Real apply(Op op, const Real& a, const Real& b, const Real& c);

template <class T>
concept Operand = std::same_as<T, Real> || std::is_arithmetic_v<T>;

/// Numbers and stand-ins, with at least one stand-in.
template <class... Ts>
concept Operands = (Operand<Ts> && ...) && (std::same_as<Ts, Real> || ...);

} // namespace detail

/// Either a constant, or a value that differs from one sample to the next. Operations on constants
/// alone work anywhere, and give the same bits on every machine.
class Real {
public:
    Real() = default;
    template <class T>
    requires std::is_arithmetic_v<T> Real(T number) : constant_(static_cast<double>(number)) {}

    [[nodiscard]] bool is_constant() const { return recording_ == 0; }
    /// Throws std::invalid_argument unless it is a constant.
    [[nodiscard]] double value() const;

    LANERNG_REFUSED("a formula cannot branch on a Real: write lanerng::where(condition, a, b), or "
                    "lanerng::min and lanerng::max")
    explicit operator bool() const;
    LANERNG_REFUSED("a Real is not a double: call exp, log, pow and the others without std::, and "
                    "see docs/formulas.md for the functions that a formula has")
    operator double() const;

private:
    friend detail::Recording;

    double constant_ = 0;
    detail::u32 node_ = 0;
    detail::u32 recording_ = 0;
};

// These are templates so that they are a better match than the same function of doubles.
#define LANERNG_BINARY(name, op, first, second)                                                    \
    template <class A, class B>                                                                    \
    requires detail::Operands<A, B> Real name(const A& a, const B& b) {                            \
        return detail::apply(detail::Op::op, first, second, {});                                   \
    }
LANERNG_BINARY(operator+, add, a, b)
LANERNG_BINARY(operator-, subtract, a, b)
LANERNG_BINARY(operator*, multiply, a, b)
LANERNG_BINARY(operator/, divide, a, b)
LANERNG_BINARY(operator<, less, a, b)
LANERNG_BINARY(operator>, less, b, a)
LANERNG_BINARY(operator<=, less_equal, a, b)
LANERNG_BINARY(operator>=, less_equal, b, a)
LANERNG_BINARY(operator==, equal, a, b)
LANERNG_BINARY(operator!=, not_equal, a, b)
LANERNG_BINARY(operator&&, both, a, b)
LANERNG_BINARY(operator||, either, a, b)
LANERNG_BINARY(pow, pow, a, b)
#undef LANERNG_BINARY

inline Real& operator+=(Real& a, const Real& b) { return a = a + b; }
inline Real& operator-=(Real& a, const Real& b) { return a = a - b; }
inline Real& operator*=(Real& a, const Real& b) { return a = a * b; }
inline Real& operator/=(Real& a, const Real& b) { return a = a / b; }
inline Real operator+(const Real& a) { return a; }
inline Real operator-(const Real& a) { return detail::apply(detail::Op::negate, a, {}, {}); }
inline Real operator!(const Real& a) { return a == 0; }

#define LANERNG_UNARY(name)                                                                        \
    inline Real name(const Real& x) { return detail::apply(detail::Op::name, x, {}, {}); }
LANERNG_UNARY(abs)
LANERNG_UNARY(sqrt)
LANERNG_UNARY(floor)
LANERNG_UNARY(exp)
LANERNG_UNARY(expm1)
LANERNG_UNARY(log)
LANERNG_UNARY(log1p)
LANERNG_UNARY(sin)
LANERNG_UNARY(cos)
LANERNG_UNARY(tanh)
LANERNG_UNARY(normal_cdf)
LANERNG_UNARY(normal_quantile)
#undef LANERNG_UNARY

inline Real ceil(const Real& x) { return -floor(-x); }

// These two give NaN if either is NaN, and put -0 below 0.
inline Real min(const Real& a, const Real& b) { return detail::apply(detail::Op::min, a, b, {}); }
inline Real max(const Real& a, const Real& b) { return detail::apply(detail::Op::max, a, b, {}); }

/// a b + c, rounded once.
template <class A, class B, class C>
requires detail::Operands<A, B, C> Real fma(const A& a, const B& b, const C& c) {
    return detail::apply(detail::Op::fma, a, b, c);
}

/// b where the condition is 0, and otherwise a. Every sample computes both.
inline Real where(const Real& condition, const Real& a, const Real& b) {
    return detail::apply(detail::Op::where, condition, a, b);
}

} // namespace lanerng
