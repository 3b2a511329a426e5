#pragma once

#include <lanerng/distributions/detail/huge_counts.hpp>
#include <lanerng/distributions/detail/rare.hpp>
#include <lanerng/distributions/detail/scaling.hpp>

namespace lanerng {

/// 1, 2, 3 and so on, with chances in proportion to p^k / k. A value takes two draws.
struct LogSeries {
    double p = 0.5;
};

namespace detail {

/// A geometric count whose chance of success is (1 - p)^u: Kemp, "Efficient generation of
/// logarithmically distributed pseudo-random variables" (1981).
template <class T, class X = double> struct LogSeriesSampler : SteppedSampler<T, 3, 2> {
    X log_q;

    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const V* u, const V* x) const {
        if constexpr (I == 0) {
            return exp(u[0] * log_q);
        } else if constexpr (I == 1) {
            return select(x[0] < 1.0, log_one_minus(min(x[0], 1 - 0x1p-53)), V(-2 * largest_log));
        } else {
            const V count = floor(log<double>(u[1]) / x[1]) + 1.0;
            return even_count<T, 4>(count, u[1], 0x1p53);
        }
    }
};

template <> struct Spec<LogSeries> {
    static constexpr const char* name = "log-series";
    static constexpr const char* summary = "Logarithmic series: counts of species";
    using Value = i64;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(LogSeries& d, Visit& visit) {
        visit.required("p", d.p, "In [0, 1); nearer 1 gives larger counts");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const LogSeries& d, Target target, Use use) {
        if (!(d.p >= 0 && d.p < 1)) {
            return fault("p", "in [0, 1)", d.p);
        }
        if (sizeof(T) == 4 && d.p > 1 - 1.72e-8) {
            return fault("p", "at most 1 - 1.72e-08 for every value to fit {}", d.p);
        }
        if (const Fault bad = check_chance((R(d.p) * 0.5).value, target.draws)) {
            return bad;
        }
        return use(LogSeriesSampler<T>{{}, log_one_minus(R(d.p)).value});
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        lanes.require(within(p[0], {0, is_narrow(target.type) ? 1 - 1.72e-8 : 1 - 0x1p-53}));
        exclude_rare(p[0] * 0.5, very_rare_chance, target, lanes);
        lanes.use([&] { return LogSeriesSampler<u64, V>{{}, log_one_minus(p[0])}; });
    }
};

} // namespace detail
} // namespace lanerng
