// fill_each for a batch of ids, where attempts may be rejected. Each lane has draws of its own, so
// a kernel runs one attempt for every id that still needs a value.
#pragma once

#include "cpu/kernels/samplers.hpp"
#include "guessing.hpp"
#include "rejecting.hpp"

namespace lanerng::detail {

// These are Methods as guessing.hpp describes them. The lanes that do not use a sampler may get
// nonsense from it, but they never make it slow.

template <class W> struct GammaMethods {
    W shape;
    W scale;
    bool is_float;

    GammaMethods(const EachJob& job, std::size_t i)
        : shape(W::load(job.parameters.column[0] + i)),
          scale(W::load(job.parameters.column[1] + i)), is_float(is_narrow(job.target.type)) {}

    [[nodiscard]] bool is_usual() const {
        return are_within(shape, is_float ? float_gamma_shapes() : gamma_shapes()) &&
               are_within(scale, is_float ? usual_scales<float, W>() : usual_scales<double, W>());
    }
    [[nodiscard]] auto is_second() const { return shape < 1.0; }
    [[nodiscard]] auto first() const { return from(cubed_normal_in_lanes(shape)); }
    [[nodiscard]] auto second() const { return from(boosted_gamma_in_lanes(shape)); }

private:
    template <class Standard> [[nodiscard]] auto from(const Standard& standard) const {
        return ZigguratGammaSampler<double, GammaFromNormal<double, Standard, W>>{
            {}, {}, {standard, scale}};
    }
};

template <class W> struct FloatGammaMethods : GammaMethods<W> {
    using F = As<float, W>;
    using GammaMethods<W>::GammaMethods;

    [[nodiscard]] auto first() const { return from(narrowed(cubed_normal_in_lanes(this->shape))); }
    [[nodiscard]] auto second() const {
        const BoostedGammaOf<W> wide = boosted_gamma_in_lanes(this->shape);
        return from(BoostedGammaOf<F>{narrowed(wide.larger), narrow(wide.exponent)});
    }

private:
    static CubedNormalOf<F> narrowed(const CubedNormalOf<W>& wide) {
        return {narrow(wide.d), narrow(wide.c)};
    }
    template <class Standard> [[nodiscard]] auto from(const Standard& standard) const {
        return GammaSampler<float, GammaFromNormal<float, Standard, F>, Input::word32>{
            {}, {standard, narrow(this->scale)}};
    }
};

template <class W> struct PoissonMethods {
    W mean;
    Limits counts;

    PoissonMethods(const EachJob& job, std::size_t i)
        : mean(W::load(job.parameters.column[0] + i)), counts(usual_counts<W>(job.target, 1)) {}

    [[nodiscard]] bool is_usual() const { return are_within(mean, counts); }
    [[nodiscard]] auto is_second() const { return least_mean_for_rejection <= mean; }
    [[nodiscard]] PoissonSearchSampler<u64, W> first() const {
        const W own = select(is_second(), W(0.0), mean);
        return {{}, own, exp(-own)};
    }
    [[nodiscard]] PoissonRejectionSampler<u64, W> second() const { return {{}, poisson_hat(mean)}; }
};

template <class W> struct BinomialMethods {
    W trials;
    W given;
    W p; ///< Of the rarer outcome.
    Limits counts;

    BinomialMethods(const EachJob& job, std::size_t i)
        : trials(load_integers<W>(job.parameters.column[0] + i)),
          given(W::load(job.parameters.column[1] + i)), p(min(given, 1.0 - given)),
          counts(usual_counts<W>(job.target, 0.25)) {}

    [[nodiscard]] bool is_usual() const {
        return are_within(trials, counts) && are_within(given, {0, 1});
    }
    [[nodiscard]] auto is_second() const { return least_mean_for_rejection <= trials * p; }
    [[nodiscard]] BinomialSearchSampler<u64, W> first() const {
        const W own = select(is_second(), W(0.0), trials);
        return {{}, successes(), own, exp(own * log_one_minus(p)), p / (1.0 - p)};
    }
    [[nodiscard]] BinomialRejectionSampler<u64, W> second() const {
        return {{}, successes(), binomial_hat(trials, p)};
    }

private:
    [[nodiscard]] SuccessesOf<W> successes() const {
        return {select(0.5 < given, trials, W(0.0)), select(0.5 < given, W(-1.0), W(1.0))};
    }
};

template <class Methods, class W> [[gnu::flatten]] void sort_ids(const EachJob& job, IdSort& sort) {
    for (std::size_t i = 0; i < job.count; i += W::size) {
        const Methods methods(job, i);
        const u32 every_lane = ~u32{0} >> (32 - W::size);
        if (methods.is_usual()) {
            const auto seconds = static_cast<u32>(mask_bits(methods.is_second()));
            sort[0][i / 32] |= (seconds ^ every_lane) << i % 32;
            sort[1][i / 32] |= seconds << i % 32;
        }
    }
}

template <bool Second, class Methods> LANERNG_INLINE auto sampler_among(const Methods& methods) {
    if constexpr (Second) {
        return methods.second();
    } else {
        return methods.first();
    }
}

template <class Methods, bool Second>
using SamplerAmong = decltype(sampler_among<Second>(std::declval<Methods>()));

template <class Methods, class W, bool Second>
[[gnu::flatten]] void attempt_ids(const EachJob& job, const void* inputs, u32* accepted) {
    using S = SamplerAmong<Methods, Second>;
    const auto* const tile = static_cast<InputsOf<S>>(inputs);
    auto* const out = static_cast<typename S::Value*>(job.out);
    alignas(64) double normals[S::input == Input::word64 ? most_ids_at_once : 1];
    if constexpr (S::input == Input::word64) {
        run_ziggurat<W, S::takes>(ZigguratNormal<double>{{}, {0, 1}}, tile, job.count, normals);
    }
    for (std::size_t i = 0; i < job.count; i += W::size) {
        const S sampler = sampler_among<Second>(Methods(job, i));
        InputOf<S, W> u[S::takes];
        load_inputs(u, tile + i * S::takes);
        const auto result = [&]() LANERNG_INLINE_LAMBDA {
            if constexpr (S::input == Input::word64) {
                W x[] = {W::load(normals + i), 0.0};
                if constexpr (S::steps == 3) {
                    x[1] = sampler.template step<1>(u, x);
                }
                return sampler.template step<S::steps - 1>(u, x);
            } else {
                return attempt(sampler, u);
            }
        }();
        result.value.store(out + i);
        if constexpr (S::rejects) {
            accepted[i / 32] |= static_cast<u32>(mask_bits(result.accepted) << i % 32);
        }
    }
}

template <template <class> class MethodsOf, class W> consteval IdKernels id_kernels() {
    using Methods = MethodsOf<W>;
    const auto method = []<bool Second>() {
        using S = SamplerAmong<Methods, Second>;
        return IdKernels::Method{{S::kind, S::input, S::takes, S::rejects},
                                 sizeof(typename S::Value),
                                 attempt_ids<Methods, W, Second>};
    };
    constexpr bool has_one_method =
        std::same_as<SamplerAmong<Methods, false>, SamplerAmong<Methods, true>>;
    return {sort_ids<Methods, W>,
            {method.template operator()<false>(), method.template operator()<!has_one_method>()}};
}

} // namespace lanerng::detail
