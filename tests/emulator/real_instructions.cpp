// Floating-point arithmetic, and the comparisons and conversions of every type.
#include "instructions.hpp"

#include <cmath>
#include <limits>

namespace emulator {
namespace {

/// Approximate instructions are computed as well as the host can, so their last bits are not a
/// GPU's.
template <class T> Run arithmetic(const Name& name) {
    using S = Sources<T>;
    const Run fused = computing<T>([](S s) { return std::fma(s.a, s.b, s.c); });
    return name.look_up({
        {"add", computing<T>([](S s) { return s.a + s.b; })},
        {"sub", computing<T>([](S s) { return s.a - s.b; })},
        {"mul", computing<T>([](S s) { return s.a * s.b; })},
        {"div", computing<T>([](S s) { return s.a / s.b; })},
        {"fma", fused},
        {"mad", fused},
        {"neg", computing<T>([](S s) { return -s.a; })},
        {"abs", computing<T>([](S s) { return std::abs(s.a); })},
        {"min", computing<T>([](S s) { return std::fmin(s.a, s.b); })},
        {"max", computing<T>([](S s) { return std::fmax(s.a, s.b); })},
        {"copysign", computing<T>([](S s) { return std::copysign(s.b, s.a); })},
        {"sqrt", computing<T>([](S s) { return std::sqrt(s.a); })},
        {"rcp", computing<T>([](S s) { return 1 / s.a; })},
        {"rsqrt", computing<T>([](S s) { return 1 / std::sqrt(s.a); })},
        {"ex2", computing<T>([](S s) { return std::exp2(s.a); })},
        {"lg2", computing<T>([](S s) { return std::log2(s.a); })},
        {"sin", computing<T>([](S s) { return std::sin(s.a); })},
        {"cos", computing<T>([](S s) { return std::cos(s.a); })},
    });
}

/// `rounding` is 0 to 3 for the whole number that is nearest, toward zero, below and above.
template <class T> T rounded(T x, u32 rounding) {
    return rounding == 0   ? std::nearbyint(x)
           : rounding == 1 ? std::trunc(x)
           : rounding == 2 ? std::floor(x)
           : rounding == 3 ? std::ceil(x)
                           : x;
}

template <class To, class From> To convert(From x, u32 rounding) {
    if constexpr (std::is_integral_v<From>) {
        return static_cast<To>(x);
    } else if constexpr (std::is_integral_v<To>) {
        using Limits = std::numeric_limits<To>;
        x = rounded(x, rounding);
        return std::isnan(x)              ? To{0}
               : x <= From(Limits::min()) ? Limits::min()
               : x >= From(Limits::max()) ? Limits::max()
                                          : To(x);
    } else {
        return static_cast<To>(rounded(x, rounding));
    }
}

/// A comparison is a set of outcomes: 1 less, 2 equal, 4 greater, and 8 unordered.
template <class T> bool holds(Sources<T> s) {
    return (s.op.mode & (s.a < s.b ? 1 : s.a == s.b ? 2 : s.a > s.b ? 4 : 8)) != 0;
}

} // namespace

Run real_instruction(const Name& name) {
    return name.has("sat")        ? nullptr
           : name.type() == "f32" ? arithmetic<float>(name)
           : name.type() == "f64" ? arithmetic<double>(name)
                                  : nullptr;
}

Run conversion(const Name& name, Op& op) {
    const std::string& to = name.parts.end()[-2];
    op.mode = name.which({"rni", "rzi", "rmi", "rpi"});
    if (name.has("sat")) {
        return to != "f32" || name.type() != "f32"
                   ? nullptr
                   : computing<float>([](auto s) { return s.a > 0 ? std::min(s.a, 1.0F) : 0.0F; });
    }
    return typed(to, [&]<class To>(To) {
        return typed(name.type(), []<class From>(From) {
            return computing<From>([](Sources<From> s) { return convert<To>(s.a, s.op.mode); });
        });
    });
}

Run comparison(const Name& name, Op& op) {
    constexpr u32 outcomes[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 1, 3, 4, 6, 0};
    op.mode = outcomes[name.which({"lt", "eq", "le", "gt", "ne", "ge", "num", "nan", "ltu", "equ",
                                   "leu", "gtu", "neu", "geu", "lo", "ls", "hi", "hs"})];
    if (op.count != 3 || op.mode == 0) {
        return nullptr;
    }
    return typed(name.type(), [&]<class T>(T) {
        return name.is("set") && name.parts.end()[-2] == "f32"
                   ? computing<T>([](Sources<T> s) { return holds(s) ? 1.0F : 0.0F; })
                   : computing<T>([](Sources<T> s) { return holds(s) ? ~u32{0} : 0; });
    });
}

} // namespace emulator
