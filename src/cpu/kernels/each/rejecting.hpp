// fill_each for distributions that reject attempts. Which draws a value gets depends on every value
// before it, so the constants are found in lanes, and the attempts then run in order.
#pragma once

#include "input_queue.hpp"

#include <lanerng/distributions/binomial.hpp>
#include <lanerng/distributions/gamma.hpp>
#include <lanerng/distributions/integers.hpp>
#include <lanerng/distributions/poisson.hpp>

namespace lanerng::detail {

/// A pack's constants, which are a struct of packs, kept so that one lane's can be read back as the
/// same struct of doubles.
template <class Doubles, class V> struct PackOf {
    static constexpr std::size_t members = sizeof(Doubles) / 8;
    alignas(64) double cells[members * V::size];

    template <class Packs> LANERNG_INLINE void set(const Packs& packs) {
        static_assert(sizeof packs == sizeof cells);
        __builtin_memcpy(cells, static_cast<const void*>(&packs), sizeof cells);
    }

    LANERNG_INLINE Doubles operator[](std::size_t lane) const {
        double own[members];
        LANERNG_UNROLL
        for (std::size_t k = 0; k < members; ++k) {
            own[k] = cells[k * V::size + lane];
        }
        return bit_cast<Doubles>(own);
    }
};

/// The scales at which a gamma of any shape fits T.
template <class T, class V> LANERNG_INLINE Limits usual_scales() {
    const double reach = gamma_reach(Scalar<double, V>(gamma_shapes().most)).value;
    return {smallest_normal<T>, largest<T> / 2 / reach};
}

template <class T, class V> struct Each<Gamma, T, V> {
    static bool run(const EachJob& job) {
        if (!column_is_within<V>(job, 0, gamma_shapes()) ||
            !column_is_within<V>(job, 1, usual_scales<T, V>())) {
            return false;
        }
        if constexpr (std::same_as<T, float>) {
            if (job.target.draws.suits_floats<T>()) {
                return column_is_within<V>(job, 0, float_gamma_shapes()) &&
                       from<Input::word32>(job);
            }
        }
        return job.target.draws.offers_words() ? from<Input::word64>(job)
                                               : from<Input::uniform64>(job);
    }

private:
    template <Input In> static bool from(const EachJob& job) {
        Tile tile;
        Tile normals;
        InputQueue<In, V> queue(job, tile, 2);
        const auto draw = [&]<class Standard>(Standard standard,
                                              std::size_t i) LANERNG_INLINE_LAMBDA {
            using Rest = GammaFromNormal<T, Standard>;
            const Rest rest{standard, job.parameters.column[1][i]};
            if constexpr (In == Input::word32) {
                return queue.draw(float_gamma<Scalar<double, V>>(standard, rest.scale), i);
            } else if constexpr (In == Input::word64) {
                return queue.draw(ZigguratGammaSampler<T, Rest>{{}, {{}, {0, 1}}, rest}, i);
            } else {
                return by_inversion(job, queue, tile.as<double>(), normals.as<double>(), rest, i);
            }
        };
        const Column& shapes = job.parameters.column[0];
        for (std::size_t first = 0; first < job.count; first += V::size) {
            const V shape = V::load(shapes + first);
            PackOf<CubedNormal, V> cubed;
            cubed.set(cubed_normal_in_lanes(add_where(shape < 1.0, shape, V(1.0))));
            for (std::size_t i = first; i < smaller(first + V::size, job.count); ++i) {
                if (!(shapes[i] < 1 ? draw(BoostedGamma{cubed[i - first], 1 / shapes[i]}, i)
                                    : draw(cubed[i - first], i))) {
                    return false;
                }
            }
        }
        return true;
    }

    /// Any draw may turn out to start an attempt. Finding the normal of each, in lanes, is still
    /// far quicker than finding the needed ones alone.
    template <class Rest>
    LANERNG_INLINE static bool by_inversion(const EachJob& job,
                                            InputQueue<Input::uniform64, V>& queue, double* tile,
                                            double* normals, const Rest& rest, std::size_t i) {
        using R = Scalar<double, V>;
        for (;; queue.drop(Rest::takes)) {
            if (queue.held() < Rest::takes) [[unlikely]] {
                if (!queue.hold(Rest::takes, job.count - 1 - i)) {
                    return false;
                }
                find_normals(tile, queue.held(), normals);
            }
            const double* const u = queue.front();
            const R z = normals[u - tile];
            const auto uniform = [u](unsigned k) LANERNG_INLINE_LAMBDA { return R(u[k]); };
            R factor = 0.0;
            if constexpr (Rest::is_boosted) {
                factor = rest.template step<0>(z, uniform, &factor);
            }
            const auto result = rest.template step<Rest::takes - 2>(z, uniform, &factor);
            if (result.accepted) [[likely]] {
                result.value.store(static_cast<T*>(job.out) + i);
                queue.drop(Rest::takes);
                return true;
            }
        }
    }

    [[gnu::flatten, gnu::noinline]] static void find_normals(double* tile, std::size_t count,
                                                             double* normals) {
        V(0.5).store(tile + count);
        for (std::size_t k = 0; k < count; k += V::size) {
            normal_quantile<double>(V::load(tile + k)).store(normals + k);
        }
    }
};

template <class T, class V> struct Each<Poisson, T, V> {
    static bool run(const EachJob& job) {
        if (!column_is_within<V>(job, 0, usual_counts<V>(job.target, 1))) {
            return false;
        }
        Tile tile;
        InputQueue<Input::uniform64, V> queue(job, tile, 1);
        const Column& means = job.parameters.column[0];
        for (std::size_t first = 0; first < job.count; first += V::size) {
            const V mean = V::load(means + first);
            if (has_rare_event(job.target.draws, mean)) {
                return false;
            }
            PackOf<double, V> none;
            PackOf<PoissonHat<double>, V> hats;
            none.set(exp(-min(mean, least_mean_for_rejection)));
            hats.set(poisson_hat(max(mean, least_mean_for_rejection)));
            for (std::size_t i = first; i < smaller(first + V::size, job.count); ++i) {
                if (!(means[i] < least_mean_for_rejection
                          ? queue.draw(PoissonSearchSampler<T>{{}, means[i], none[i - first]}, i)
                          : queue.draw(PoissonRejectionSampler<T>{{}, hats[i - first]}, i))) {
                    return false;
                }
            }
        }
        return true;
    }
};

template <class T, class V> struct Each<Binomial, T, V> {
    template <class X> struct Search {
        X trials;
        X mean;
        X chance_of_none;
        X odds;
    };

    static bool run(const EachJob& job) {
        const Limits trials = usual_counts<V>(job.target, 0.25);
        Tile tile;
        InputQueue<Input::uniform64, V> queue(job, tile, 1);
        const Column& chances = job.parameters.column[1];
        for (std::size_t first = 0; first < job.count; first += V::size) {
            const V n = load_integers<V>(job.parameters.column[0] + first);
            const V given = V::load(chances + first);
            const V p = min(given, 1.0 - given);
            if (!are_within(n, trials) || !are_within(given, {0, 1}) ||
                has_rare_event(job.target.draws, n * p)) {
                return false;
            }
            const auto is_large = least_mean_for_rejection <= n * p;
            PackOf<Search<double>, V> searches;
            PackOf<BinomialHat<double>, V> hats;
            searches.set(Search<V>{n, n * p, exp(select(is_large, V(0.0), n) * log_one_minus(p)),
                                   p / (1.0 - p)});
            hats.set(binomial_hat(select(is_large, n, V(100.0)), select(is_large, p, V(0.5))));
            for (std::size_t i = first; i < smaller(first + V::size, job.count); ++i) {
                const Search<double> own = searches[i - first];
                const double is_flipped = chances[i] > 0.5 ? 1 : 0;
                const Successes successes{is_flipped * own.trials, 1 - 2 * is_flipped};
                if (!(own.mean < least_mean_for_rejection
                          ? queue.draw(
                                BinomialSearchSampler<T>{
                                    {}, successes, own.trials, own.chance_of_none, own.odds},
                                i)
                          : queue.draw(BinomialRejectionSampler<T>{{}, successes, hats[i - first]},
                                       i))) {
                    return false;
                }
            }
        }
        return true;
    }
};

template <class T, class V> struct Each<Integers, T, V> {
    static bool run(const EachJob& job) {
        if (!job.target.draws.has_words()) {
            return from_digits(job);
        }
        return takes_half(job, 0) ? from_words<Input::word32>(job) : from_words<Input::word64>(job);
    }

private:
    LANERNG_INLINE static bool takes_half(const EachJob& job, std::size_t i) {
        const u64 span =
            bit_cast<u64>(job.parameters.column[1][i]) - bit_cast<u64>(job.parameters.column[0][i]);
        return job.target.draws.is_halved() && span <= UINT32_MAX;
    }

    /// For ranges of one digit. Rejections are rare, so a pack runs as if there were none, and only
    /// the lanes before the first one count.
    static bool from_digits(const EachJob& job) {
        const double base = job.target.draws.digit_base;
        const double least = larger(static_cast<double>(job.target.lowest_integer()), -0x1p50);
        const double most = smaller(static_cast<double>(job.target.highest_integer()), 0x1p50);
        Tile tile;
        InputQueue<Input::digit, V> queue(job, tile, 1);
        for (std::size_t i = 0; i < job.count;) {
            const std::size_t wanted = smaller(V::size, job.count - i);
            const V low = load_integers<V>(job.parameters.column[0] + i);
            const V high = load_integers<V>(job.parameters.column[1] + i);
            const V range = high - low + 1.0;
            if (any(either(either(low < least, most < high), either(range < 1.0, base < range))) ||
                !queue.hold(wanted, job.count - i - wanted)) {
                return false;
            }
            const V offset = floor(digit_of(V::load(queue.front()), base) / floor(base / range));
            to_word<T>(to_bits(offset + low + rounding_shift) - bit_cast<u64>(rounding_shift))
                .store(static_cast<T*>(job.out) + i);
            const u64 rejected = ~mask_bits(offset < range) & ((u64{2} << (wanted - 1)) - 1);
            if (rejected == 0) [[likely]] {
                queue.drop(wanted);
                i += wanted;
            } else {
                queue.drop(__builtin_ctzll(rejected) + 1);
                i += __builtin_ctzll(rejected);
            }
        }
        return true;
    }

    template <Input In> static bool from_words(const EachJob& job) {
        using Word = InputType<In>;
        using Product = std::conditional_t<In == Input::word32, u64, u128>;
        Tile tile;
        InputQueue<In, V> queue(job, tile, 1);
        bool is_drawn = true;
        for (std::size_t i = 0; i < job.count && is_drawn; ++i) {
            const auto low = bit_cast<u64>(job.parameters.column[0][i]);
            const auto high = bit_cast<u64>(job.parameters.column[1][i]);
            if (check_bounds(static_cast<i64>(low), static_cast<i64>(high), job.target) ||
                takes_half(job, i) != (In == Input::word32) || !queue.hold(1, job.count - 1 - i)) {
                return false;
            }
            // The least low word that is accepted is below R. So the division can often be spared.
            const auto span = static_cast<Word>(high - low);
            const Product product = Product{*queue.front()} * (span + 1);
            if (static_cast<Word>(product) > span) [[likely]] {
                static_cast<T*>(job.out)[i] =
                    static_cast<T>(low + static_cast<u64>(product >> (8 * sizeof span)));
                queue.drop(1);
                continue;
            }
            plan_from_words<T>(low, span, [&](const auto& sampler) LANERNG_INLINE_LAMBDA {
                is_drawn = queue.draw(sampler, i);
                return Fault{};
            });
        }
        return is_drawn;
    }
};

} // namespace lanerng::detail
