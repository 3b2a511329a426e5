// fill_each for distributions whose attempts are long formulas, and sometimes rejected.
//
// A short pack of values makes one attempt each, on the draws that it would get if none of the
// pack were rejected. That guess is right up to the first rejection, and the next pack starts
// there.
#pragma once

#include "input_queue.hpp"

#include <lanerng/distributions/beta.hpp>
#include <lanerng/distributions/hypergeometric.hpp>
#include <lanerng/distributions/negative_binomial.hpp>
#include <lanerng/distributions/student_t.hpp>

namespace lanerng::detail {

template <class V> auto short_lanes() {
    if constexpr (V::size == 1) {
        return V{};
    } else {
        return typename V::template Resized<larger<std::size_t>(4, V::width)>{};
    }
}
/// More lanes than these would seldom get as far as their turn.
template <class V> using ShortLanes = decltype(short_lanes<V>());

/// Values are set up this many at a time, so that their constants stay in the L1 cache.
inline constexpr std::size_t guessed_run = 96;

/// The constants of a sampler S, whose members are all lanes W, for a run of values.
template <class S, class W> class ConstantsOfRun {
public:
    LANERNG_INLINE void set(std::size_t first, const S& sampler) {
        const auto* const from = reinterpret_cast<const char*>(&sampler);
        LANERNG_UNROLL
        for (std::size_t k = 0; k < members; ++k) {
            W::load(from + k * sizeof(W)).store(cells_[k] + first);
        }
    }

    /// One attempt for each value from `first` on. draw(k) gives draw k of each.
    template <class Draw> LANERNG_INLINE auto run(std::size_t first, Draw draw) const {
        S sampler;
        LANERNG_UNROLL
        for (std::size_t k = 0; k < members; ++k) {
            W::load(cells_[k] + first).store(reinterpret_cast<char*>(&sampler) + k * sizeof(W));
        }
        W u[S::takes];
        LANERNG_UNROLL
        for (unsigned k = 0; k < S::takes; ++k) {
            u[k] = draw(k);
        }
        const auto tried = attempt(sampler, u);
        Attempt<W, W> result{0.0, S::rejects ? tried.accepted : W(0.0) <= 0.0};
        if constexpr (std::same_as<typename S::Value, double>) {
            result.value = tried.value;
        } else {
            result.value = from_bits(tried.value);
        }
        return result;
    }

private:
    static constexpr std::size_t members = sizeof(S) / sizeof(W);
    alignas(64) double cells_[members][guessed_run + W::size];
};

/// Runs a distribution's attempts, and writes 8 bytes for each value. `Methods` reads a pack of
/// parameters with Methods(job, first), and has:
///   is_usual()  whether the kernel can take them all;
///   is_second() the lanes that use the second of two samplers;
///   first(), second()  those samplers, with harmless constants in the lanes that do not use them.
template <class Methods, class W> class Guesser {
public:
    explicit Guesser(const EachJob& job) : job_(job), queue_(job, tile_, fewest) {}

    [[gnu::flatten, gnu::noinline]] bool run() {
        for (std::size_t first = 0; first < job_.count; first += guessed_run) {
            const std::size_t count = smaller(guessed_run, job_.count - first);
            if (!set_up(first, count) || !draw(first, count)) {
                return false;
            }
        }
        return true;
    }

private:
    using First = decltype(std::declval<Methods>().first());
    using Second = decltype(std::declval<Methods>().second());
    static_assert(First::rejects || First::takes == 1);
    static constexpr std::size_t fewest = smaller(First::takes, Second::takes);
    static constexpr u64 every_lane = (u64{1} << W::size) - 1;

    /// It goes one pack past the end, since the last pack of attempts may start anywhere.
    bool set_up(std::size_t first, std::size_t count) {
        const std::size_t end = count + W::size - 1;
        u64 firsts = 0;
        u64 seconds = 0;
        for (std::size_t i = 0; i < end; i += W::size) {
            const Methods methods(job_, first + i);
            if (!methods.is_usual()) {
                return false;
            }
            select(methods.is_second(), W(1.0), W(0.0)).store(is_second_ + i);
            seconds |= mask_bits(methods.is_second());
            firsts |= mask_bits(methods.is_second()) ^ every_lane;
        }
        for (std::size_t i = 0; i < (First::rejects ? end : count) && firsts != 0; i += W::size) {
            first_.set(i, Methods(job_, first + i).first());
        }
        for (std::size_t i = 0; i < end && seconds != 0; i += W::size) {
            second_.set(i, Methods(job_, first + i).second());
        }
        starts_[0] = 0;
        for (std::size_t i = 0; i < end; ++i) {
            starts_[i + 1] = starts_[i] + First::takes +
                             is_second_[i] * (double{Second::takes} - double{First::takes});
        }
        return true;
    }

    bool draw(std::size_t first, std::size_t count) {
        for (std::size_t i = 0; i < count;) {
            const std::size_t wanted = smaller(W::size, count - i);
            const double draws = starts_[i + wanted] - starts_[i];
            if (!queue_.hold(static_cast<std::size_t>(draws), job_.count - first - i - wanted)) {
                return false;
            }
            const W starts = W::load(starts_ + i) - starts_[i];
            const auto draw = [&](unsigned k) LANERNG_INLINE_LAMBDA {
                return gather(queue_.front(), min(starts + static_cast<double>(k), draws - 1));
            };
            const auto is_second = 0.0 < W::load(is_second_ + i);
            const u64 seconds = mask_bits(is_second);
            W values = 0.0;
            u64 accepted = 0;
            if constexpr (!First::rejects) { // These can wait, so they only keep their draw for
                                             // now.
                values = draw(0);
                accepted = seconds ^ every_lane;
            } else if (seconds != every_lane) {
                const Attempt<W, W> tried = first_.run(i, draw);
                values = tried.value;
                accepted = mask_bits(tried.accepted) & ~seconds;
            }
            if (seconds != 0) {
                const Attempt<W, W> tried = second_.run(i, draw);
                values = select(is_second, tried.value, values);
                accepted |= mask_bits(tried.accepted) & seconds;
            }
            values.store(static_cast<double*>(job_.out) + first + i);
            const std::size_t made = smaller<std::size_t>(__builtin_ctzll(~accepted), wanted);
            queue_.drop(
                static_cast<std::size_t>(starts_[i + smaller(made + 1, wanted)] - starts_[i]));
            i += made;
        }
        for (std::size_t i = 0; !First::rejects && i < count; i += W::size) {
            double* const out = static_cast<double*>(job_.out) + first + i;
            const auto is_first =
                both(W::load(is_second_ + i) <= 0.0, W::load(starts_ + i) < starts_[count]);
            if (any(is_first)) {
                const auto draw = [&](unsigned /*k*/) LANERNG_INLINE_LAMBDA {
                    return select(is_first, W::load(out), W(0.5));
                };
                select(is_first, first_.run(i, draw).value, W::load(out)).store(out);
            }
        }
        return true;
    }

    ConstantsOfRun<First, W> first_;
    ConstantsOfRun<Second, W> second_;
    Tile tile_;
    const EachJob& job_;
    InputQueue<Input::uniform64, W> queue_;
    double is_second_[guessed_run + W::size];
    double starts_[guessed_run + W::size + 1]; ///< Each value's first draw, if none is rejected.
};

template <template <class> class Methods, class T, class V> struct EachByGuessing {
    static bool run(const EachJob& job) {
        using W = ShortLanes<V>;
        if (!Guesser<Methods<W>, W>(job).run()) {
            return false;
        }
        for (std::size_t i = 0; i < job.count && sizeof(T) == 4; ++i) {
            const auto wide = Scalar<double, V>::load(static_cast<const double*>(job.out) + i);
            if constexpr (std::floating_point<T>) {
                to_real<T>(wide).store(static_cast<T*>(job.out) + i);
            } else {
                to_word<T>(to_bits(wide)).store(static_cast<T*>(job.out) + i);
            }
        }
        return true;
    }
};

/// Smaller shapes are left to the scalar loop.
inline constexpr double least_guessed_shape = 1e-100;

template <class W> struct BetaMethods {
    W a;
    W b;

    BetaMethods(const EachJob& job, std::size_t i)
        : a(W::load(job.parameters.column[0] + i)), b(W::load(job.parameters.column[1] + i)) {}

    [[nodiscard]] bool is_usual() const {
        return are_within(a, {least_guessed_shape, largest_direct_beta / 2}) &&
               are_within(b, {least_guessed_shape, largest_direct_beta / 2});
    }
    [[nodiscard]] auto is_second() const { return min(a, b) < 1.0; }
    [[nodiscard]] auto first() const { return cheng_beta<double>(max(a, 1.0), max(b, 1.0)); }
    [[nodiscard]] auto second() const {
        return switching_beta<double>(select(is_second(), a, W(0.5)), b);
    }
};
template <class T, class V> struct Each<Beta, T, V> {
    static bool run(const EachJob& job) {
        return !job.target.draws.suits_floats<T>() && EachByGuessing<BetaMethods, T, V>::run(job);
    }
};

template <class W> struct StudentTMethods {
    W df;
    Limits allowed;

    StudentTMethods(const EachJob& job, std::size_t i)
        : df(W::load(job.parameters.column[0] + i)),
          allowed(is_narrow(job.target.type) ? t_degrees<float>() : t_degrees<double>()) {}

    [[nodiscard]] bool is_usual() const { return are_within(df, allowed); }
    [[nodiscard]] auto is_second() const { return df < 0.0; } // There is only one method.
    [[nodiscard]] auto first() const { return student_t<double>(df); }
    [[nodiscard]] auto second() const { return first(); }
};
template <class T, class V> struct Each<StudentT, T, V> : EachByGuessing<StudentTMethods, T, V> {};

/// Lehmer spaces the draws of wide distributions, so it is left to the scalar loop.
template <class W> LANERNG_INLINE Limits guessed_counts(const EachJob& job) {
    return job.target.draws.has_coarse_pairs ? Limits{0, -1} : usual_counts<W>(job.target, 1);
}

template <class W> struct NegativeBinomialMethods {
    W successes;
    W p;
    Limits counts;
    DrawTraits draws;

    NegativeBinomialMethods(const EachJob& job, std::size_t i)
        : successes(W::load(job.parameters.column[0] + i)),
          p(W::load(job.parameters.column[1] + i)), counts(guessed_counts<W>(job)),
          draws(job.target.draws) {}

    [[nodiscard]] bool is_usual() const {
        return are_within(successes, {least_guessed_shape, gamma_shapes().most}) &&
               are_within(p, {least_guessed_shape, 1}) &&
               are_within((1.0 - p) / p * gamma_reach(successes), counts) &&
               !(draws.is_coarse && has_rare_event(draws, chance_of_failures(successes, p)));
    }
    [[nodiscard]] auto is_second() const { return suits_log_concave_count(successes, p); }
    [[nodiscard]] NegativeBinomialSampler<u64, W> first() const {
        return {{}, boosted_gamma_in_lanes(successes), (1.0 - p) / p};
    }
    [[nodiscard]] auto second() const {
        return log_concave_count<u64>(select(is_second(), successes, W(1.0)),
                                      select(is_second(), p, W(0.5)));
    }
};
template <class T, class V>
struct Each<NegativeBinomial, T, V> : EachByGuessing<NegativeBinomialMethods, T, V> {};

template <class W> struct HypergeometricMethods {
    W good;
    W bad;
    W sample;
    Limits counts;
    DrawTraits draws;

    HypergeometricMethods(const EachJob& job, std::size_t i)
        : good(load_integers<W>(job.parameters.column[0] + i)),
          bad(load_integers<W>(job.parameters.column[1] + i)),
          sample(load_integers<W>(job.parameters.column[2] + i)), counts(guessed_counts<W>(job)),
          draws(job.target.draws) {}

    [[nodiscard]] bool is_usual() const {
        return are_within(good, counts) && are_within(bad, counts) &&
               are_within(min(sample, good + bad - sample), counts) &&
               !(draws.is_coarse && has_rare_event(draws, urn_of(good, bad, sample).mean()));
    }
    [[nodiscard]] auto is_second() const {
        return least_mean_for_rejection <= urn_of(good, bad, sample).mean();
    }
    [[nodiscard]] UrnSearchSampler<u64, W> first() const {
        const Urn<W> urn = urn_of(good, bad, select(is_second(), W(0.0), sample));
        return {{}, urn, chance_of_none(urn)};
    }
    [[nodiscard]] UrnRejectionSampler<u64, W> second() const {
        const auto own = [&](const W& x) { return select(is_second(), x, W(100.0)); };
        return {{}, urn_hat(urn_of(own(good), own(bad), own(sample)))};
    }
};
template <class T, class V>
struct Each<Hypergeometric, T, V> : EachByGuessing<HypergeometricMethods, T, V> {};

} // namespace lanerng::detail
