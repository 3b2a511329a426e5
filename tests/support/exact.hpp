// MPFR numbers of 160 bits, as the outside judge of accuracy.
#pragma once

#include <mpfr.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace test {

class Exact {
public:
    Exact(double x = 0) {
        mpfr_init2(value_, 160);
        mpfr_set_d(value_, x, MPFR_RNDN);
    }
    Exact(const Exact& other) : Exact() { mpfr_set(value_, other.value_, MPFR_RNDN); }
    Exact& operator=(Exact other) {
        mpfr_swap(value_, other.value_);
        return *this;
    }
    ~Exact() { mpfr_clear(value_); }

    [[nodiscard]] double rounded() const { return mpfr_get_d(value_, MPFR_RNDN); }

    static Exact pi() {
        Exact result;
        mpfr_const_pi(result.value_, MPFR_RNDN);
        return result;
    }

    friend Exact operator+(const Exact& a, const Exact& b) { return a.with(mpfr_add, b); }
    friend Exact operator-(const Exact& a, const Exact& b) { return a.with(mpfr_sub, b); }
    friend Exact operator*(const Exact& a, const Exact& b) { return a.with(mpfr_mul, b); }
    friend Exact operator/(const Exact& a, const Exact& b) { return a.with(mpfr_div, b); }
    friend Exact pow(const Exact& a, const Exact& b) { return a.with(mpfr_pow, b); }
    friend Exact log(const Exact& a) { return a.with(mpfr_log); }
    friend Exact exp(const Exact& a) { return a.with(mpfr_exp); }
    friend Exact expm1(const Exact& a) { return a.with(mpfr_expm1); }
    friend Exact log1p(const Exact& a) { return a.with(mpfr_log1p); }
    friend Exact tanh(const Exact& a) { return a.with(mpfr_tanh); }
    friend Exact sqrt(const Exact& a) { return a.with(mpfr_sqrt); }
    friend Exact sin(const Exact& a) { return a.with(mpfr_sin); }
    friend Exact cos(const Exact& a) { return a.with(mpfr_cos); }
    friend Exact tan(const Exact& a) { return a.with(mpfr_tan); }
    friend Exact erfc(const Exact& a) { return a.with(mpfr_erfc); }

private:
    template <class F, class... More> Exact with(F function, const More&... more) const {
        Exact result;
        function(result.value_, value_, more.value_..., MPFR_RNDN);
        return result;
    }

    mpfr_t value_;
};

/// The error in units of the last place that T has at the truth, or at `floor` if that is larger.
template <class T> double ulps(T value, const Exact& truth, double floor = 0) {
    const double size =
        std::max({std::abs(truth.rounded()), floor, double{std::numeric_limits<T>::min()}});
    const double unit = std::ldexp(std::numeric_limits<T>::epsilon(), std::ilogb(size));
    const double error = std::abs(((Exact(value) - truth) / unit).rounded());
    return std::isnan(error) ? HUGE_VAL : error;
}

/// The standard normal quantile, by Newton's method from a guess good to a few digits.
inline Exact normal_quantile(double u, double guess) {
    Exact x = guess;
    for (int i = 0; i < 3; ++i) {
        const Exact density = exp(x * x * -0.5) / sqrt(Exact::pi() * 2);
        x = x - (erfc(x / sqrt(Exact(2)) * -1) * 0.5 - u) / density;
    }
    return x;
}

} // namespace test
