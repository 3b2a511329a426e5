#pragma once

#include <lanerng/distributions/normal.hpp>

namespace lanerng {

/// exp of a normal with this mean and standard deviation, by inversion. Takes one draw.
struct Lognormal {
    double mean = 0;
    double stddev = 1;
};

namespace detail {

template <> struct Spec<Lognormal> {
    static constexpr const char* name = "lognormal";
    static constexpr const char* summary = "exp of a normal";
    using Value = double;

    template <class Visit> static void parameters(Lognormal& d, Visit& visit) {
        visit.optional("mean", d.mean, "Mean of the logarithm");
        visit.optional("stddev", d.stddev, "Standard deviation of the logarithm");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Lognormal& d, Target /*target*/, Use use) {
        if (const Fault bad = check_normal<T, R>(d.mean, d.stddev)) {
            return bad;
        }
        if (const double reach = fma(R(d.stddev), 8.3, d.mean).value; reach > largest_exponent<T>) {
            return fault("mean + 8.3 stddev",
                         sizeof(T) == 8 ? "at most 709 for {}" : "at most 88 for {}", reach);
        }
        return use(NormalInversionSampler<T, 3>{{}, affine<T, R>(d.mean, d.stddev)});
    }
};

} // namespace detail
} // namespace lanerng
