#pragma once

#include <lanerng/distributions/exponential.hpp>

namespace lanerng {

/// scale sqrt(2 E), for a standard exponential E. Takes one draw.
struct Rayleigh {
    double scale = 1;
};

namespace detail {

template <class T, Input In = Input::uniform64> struct RayleighSampler : Sampler<T, 1, false, In> {
    ScaledRoot<T> root;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return root(log_of_uniform<T>(complement(u)) * T{-2});
    }
};

template <class T> struct RayleighOfExponential : ScaledRoot<T> {
    template <class X> LANERNG_INLINE X operator()(X e) const {
        return ScaledRoot<T>::operator()(e + e);
    }
};

template <> struct Spec<Rayleigh> {
    static constexpr const char* name = "rayleigh";
    static constexpr const char* summary = "The length of a vector of two normals";
    using Value = double;

    template <class Visit> static void parameters(Rayleigh& d, Visit& visit) {
        visit.optional("scale", d.scale, "Mode");
    }

    template <class R> static Range range(const Rayleigh& d) {
        return Range::up_to((sqrt(R(2 * largest_log)) * d.scale).value);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Rayleigh& d, Target target, Use use) {
        if (const Fault bad = check_scale<T, R>(d.scale, 9)) {
            return bad;
        }
        const ScaledRoot<T> root{as_real<T, R>(d.scale)};
        if (target.draws.suits_floats<T>()) {
            return use(RayleighSampler<T, half_input<T>>{{}, root});
        }
        return target.draws.offers_words() ? use(ziggurat_exponential<T, R>(2, root))
                                           : use(RayleighSampler<T>{{}, root});
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        with_real_type(target, [&]<class T>(T /*zero*/) {
            lanes.require(zero_or_within(p[0], {smallest_normal<T>, largest<T> / 10}));
            lanes.use_on(Exponential{}, [&] {
                return on_standard<T>(RayleighOfExponential<As<T, V>>{{to_real<T>(p[0])}});
            });
        });
    }
};

} // namespace detail
} // namespace lanerng
