// fill_each for distributions that only move and stretch a standard one: one bulk fill, and a pass.
#pragma once

#include "job.hpp"

#include <lanerng/distributions/bernoulli.hpp>
#include <lanerng/distributions/cauchy.hpp>
#include <lanerng/distributions/exponential.hpp>
#include <lanerng/distributions/gumbel.hpp>
#include <lanerng/distributions/laplace.hpp>
#include <lanerng/distributions/logistic.hpp>
#include <lanerng/distributions/lognormal.hpp>
#include <lanerng/distributions/uniform.hpp>

namespace lanerng::detail {

/// Fills with the standard distribution, and replaces each value z by finish(z, first parameter,
/// second parameter). A location of -0 adds nothing, not even to -0.
template <class T, class V, class D, class Finish>
LANERNG_INLINE bool scale_each(const EachJob& job, const D& standard, Finish finish) {
    T* const values = static_cast<T*>(job.out);
    if (!job.fill(job.driver, {Catalogue::index_of<D>(), job.target.type, &standard}, values,
                  job.count)) {
        return false;
    }
    for (std::size_t i = 0; i < job.count; i += V::size) {
        finish(As<T, V>::load(values + i), to_real<T>(V::load(job.parameters.column[0] + i)),
               to_real<T>(V::load(job.parameters.column[1] + i)))
            .store(values + i);
    }
    return true;
}

template <class D, class T, class V> struct EachMoved {
    static bool run(const EachJob& job, const D& standard, double least_scale, double reach) {
        return column_is_within<V>(job, 0, {-largest<T> / 4, largest<T> / 4}) &&
               scales_are_within<V>(job, 1, {least_scale, largest<T> / 4 / reach}) &&
               scale_each<T, V>(job, standard, [](auto z, auto location, auto scale) {
                   return fma(z, scale, location);
               });
    }
};

template <class D, class T, class V>
requires requires { Spec<D>::location_is; }
struct Each<D, T, V> {
    static bool run(const EachJob& job) {
        return EachMoved<D, T, V>::run(job, {-0.0, 1}, smallest_normal<T>, Spec<D>::reach);
    }
};

template <class T, class V> struct Each<Normal, T, V> {
    static bool run(const EachJob& job) {
        const double* const methods = job.parameters.column[2];
        const u64 method = bit_cast<u64>(methods[0]);
        u64 differences = 0;
        for (std::size_t i = 0; i < job.count; ++i) {
            differences |= bit_cast<u64>(methods[i]) ^ method;
        }
        // The planner refuses a method that the engine lacks, and that needs the element's index.
        const Normal standard{-0.0, 1, static_cast<NormalMethod>(method)};
        const auto accept = [](const auto& /*sampler*/) LANERNG_INLINE_LAMBDA { return Fault{}; };
        return differences == 0 && method == static_cast<u64>(standard.method) &&
               !Spec<Normal>::plan<T, Scalar<double, V>>(standard, job.target, accept) &&
               EachMoved<Normal, T, V>::run(job, standard, 0, widest_normal);
    }
};

template <class T, class V> struct Each<Lognormal, T, V> {
    static bool run(const EachJob& job) {
        const Normal standard{-0.0, 1, lognormal_method<T>(job.target.draws)};
        constexpr double half = largest_exponent<T> / 2;
        for (std::size_t i = 0; std::same_as<T, float> && i < job.count; i += V::size) {
            if (any(needs_doubles(V::load(job.parameters.column[0] + i),
                                  V::load(job.parameters.column[1] + i)))) {
                return false;
            }
        }
        return column_is_within<V>(job, 0, {-largest<T> / 4, half}) &&
               column_is_within<V>(job, 1, {0, 0.99 * half / normal_reach}) &&
               scale_each<T, V>(job, standard, [](auto z, auto mean, auto stddev) {
                   return ExpOfNormal<T>{}(fma(z, stddev, mean));
               });
    }
};

template <class T, class V> struct Each<Exponential, T, V> {
    static bool run(const EachJob& job) {
        return scales_are_within<V>(job, 0, exponential_means<T>()) &&
               scale_each<T, V>(job, Exponential{},
                                [](auto e, auto mean, auto /*unused*/) { return e * mean; });
    }
};

template <class T, class V> struct Each<Bernoulli, T, V> {
    static bool run(const EachJob& job) {
        return job.target.draws.is_halved() ? from_halves(job) : from_uniforms(job);
    }

private:
    static bool from_halves(const EachJob& job) {
        using Half = HalfBernoulliSampler<T, As<u32, V>>;
        const double* const chances = job.parameters.column[0];
        bool suits = true;
        for (std::size_t i = 0; i < job.count; ++i) {
            suits &= Half::suits(chances[i]);
        }
        Tile tile;
        auto* const words = tile.as<u32>();
        if (!suits || !job.take(job.driver, words, job.count, Input::word32)) {
            return false;
        }
        As<u32, V>(0).store(words + job.count);
        for (std::size_t i = 0; i < job.count; i += V::size) {
            const Half sampler{{}, Half::lift_for(V::load(chances + i))};
            sampler(As<u32, V>::load(words + i)).store(static_cast<T*>(job.out) + i);
        }
        return true;
    }

    static bool from_uniforms(const EachJob& job) {
        Tile tile;
        auto* const u = tile.as<double>();
        if (!column_is_within<V>(job, 0, {0, 1}) ||
            !job.take(job.driver, u, job.count, Input::uniform64)) {
            return false;
        }
        V(0.5).store(u + job.count);
        for (std::size_t i = 0; i < job.count; i += V::size) {
            const V p = V::load(job.parameters.column[0] + i);
            if (has_rare_event(job.target.draws, min(p, 1.0 - p))) {
                return false;
            }
            const BernoulliSampler<T, V> sampler{{}, 1.0 - p};
            sampler(V::load(u + i)).store(static_cast<T*>(job.out) + i);
        }
        return true;
    }
};

/// A value that is strictly between its bounds needs no clamp, and shows that they are in order.
template <class T, class V> struct Each<Uniform, T, V> {
    static bool run(const EachJob& job) {
        if constexpr (std::same_as<T, float>) {
            if (job.target.draws.suits_floats<T>()) {
                return run_on<Input::uniform32>(job);
            }
        }
        return run_on<Input::uniform64>(job);
    }

private:
    template <Input In> static bool run_on(const EachJob& job) {
        using U = InputType<In>;
        using R = Scalar<double, V>;
        Tile tile;
        auto* const u = tile.as<U>();
        const Column& lows = job.parameters.column[0];
        const Column& highs = job.parameters.column[1];
        if (!column_is_within<V>(job, 0, {-largest<T> / 2, largest<T> / 2}) ||
            !column_is_within<V>(job, 1, {-largest<T> / 2, largest<T> / 2}) ||
            !job.take(job.driver, u, job.count, In)) {
            return false;
        }
        T* const values = static_cast<T*>(job.out);
        As<U, V>(0.5).store(u + job.count);
        for (std::size_t i = 0; i < job.count; i += V::size) {
            const V low = V::load(lows + i);
            const V high = V::load(highs + i);
            const auto x =
                to_real<T>(fma(As<U, V>::load(u + i), to_real<U>(high - low), to_real<U>(low)));
            x.store(values + i);
            u64 unsure = ~mask_bits(both(to_real<T>(low) < x, x < to_real<T>(high))) &
                         ((u64{2} << (V::size - 1)) - 1);
            for (; unsure != 0; unsure &= unsure - 1) {
                const std::size_t at = i + __builtin_ctzll(unsure);
                const auto use = [&](const auto& sampler) LANERNG_INLINE_LAMBDA {
                    using S = std::remove_cvref_t<decltype(sampler)>;
                    values[at] = sampler(input_from<S::input>(R(u[at]))).value;
                    return Fault{};
                };
                if (Spec<Uniform>::plan<T, R>({lows[at], highs[at]}, job.target, use)) {
                    return false;
                }
            }
        }
        return true;
    }
};

} // namespace lanerng::detail
