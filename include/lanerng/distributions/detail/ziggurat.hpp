// Standard normals and exponentials by Marsaglia and Tsang's ziggurat (2000), at exactly one 64-bit
// draw a value.
//
// Layers of equal area cover the density. The low 10 bits of the word pick one, and the high 52 a
// place across it, which is the candidate. That is a hit if it is within the width of the layer
// above. A miss (0.43% of normals, and 0.64% of exponentials) finishes the ordinary method on the
// outputs of SplitMix64 started at the word.
#pragma once

#include <lanerng/detail/base/seeding.hpp>
#include <lanerng/distributions/detail/scaling.hpp>
#include <lanerng/engines/detail/words.hpp>

namespace lanerng::detail {
namespace ziggurat {

inline constexpr u64 layers = 1024;

/// Layer i lies between heights i and i + 1. Layer 0 is the base, whose excess width stands for the
/// tail beyond the width of layer 1.
struct Table {
    double widths[layers + 1];
    double heights[layers + 1];
};

struct Tables {
    Table normal;
    Table exponential;
};

#if defined(__CUDA_ARCH__) || defined(LANERNG_WITH_ZIGGURAT_TABLE)
LANERNG_HOST_DEVICE constexpr Tables make_tables() {
    return {{
#include "ziggurat_normal.inc"
            },
            {
#include "ziggurat_exponential.inc"
            }};
}
#endif

extern const Tables host_tables;

LANERNG_INLINE const Tables& tables() {
#ifdef __CUDA_ARCH__
    static constexpr Tables on_device = make_tables();
    return on_device;
#else
    return host_tables;
#endif
}

template <class R> LANERNG_INLINE R next_uniform(SplitMix64& more) {
    return uniform_of_word(As<u64, R>(more.next()));
}

struct NormalCurve {
    static constexpr StandardLaw law = StandardLaw::normal;
    LANERNG_INLINE static const Table& table() { return tables().normal; }

    /// 2u - 1, exactly.
    template <class Bits> LANERNG_INLINE static As<double, Bits> across(Bits w) {
        return (from_bits((w >> 12) | 0x4000000000000000U) - 3.0) + 0x1p-52;
    }
    template <class V> LANERNG_INLINE static V size(V x) { return abs(x); }
    template <class R> LANERNG_INLINE static R height(R x) { return exp(x * x * -0.5); }

    /// A value from beyond `start`, on the candidate's side, by Marsaglia's method.
    template <class R> LANERNG_INLINE static R in_tail(R start, R candidate, SplitMix64& more) {
        for (;;) {
            const R excess = -log<double>(next_uniform<R>(more)) / start;
            const R wait = -log<double>(next_uniform<R>(more));
            if (excess * excess < wait + wait) {
                return candidate < 0.0 ? -(start + excess) : start + excess;
            }
        }
    }
};

struct ExponentialCurve {
    static constexpr StandardLaw law = StandardLaw::exponential;
    LANERNG_INLINE static const Table& table() { return tables().exponential; }

    template <class Bits> LANERNG_INLINE static As<double, Bits> across(Bits w) {
        return uniform_of_word(w);
    }
    template <class V> LANERNG_INLINE static V size(V x) { return x; }
    template <class R> LANERNG_INLINE static R height(R x) { return exp(-x); }

    /// It ends where inversion does, at a chance of 2^-53, so the same parameters are safe.
    template <class R> LANERNG_INLINE static R in_tail(R start, R /*candidate*/, SplitMix64& more) {
        return min(start - log<double>(next_uniform<R>(more)), 53 * ln2);
    }
};

/// The exponential's layers, on both sides of 0.
struct LaplaceCurve : NormalCurve {
    static constexpr StandardLaw law = StandardLaw::laplace;
    LANERNG_INLINE static const Table& table() { return tables().exponential; }

    template <class R> LANERNG_INLINE static R height(R x) { return exp(-abs(x)); }

    template <class R> LANERNG_INLINE static R in_tail(R start, R candidate, SplitMix64& more) {
        const R size = ExponentialCurve::in_tail(start, candidate, more);
        return candidate < 0.0 ? -size : size;
    }
};

template <class V> struct Candidates {
    V value;
    typename V::Mask is_miss;
};

/// Lane i has the word at words[i * Stride]. Each lane's layer is read from memory, which is
/// quicker than taking it out of a register.
template <class Curve, class V, unsigned Stride = 1>
LANERNG_INLINE Candidates<V> candidates_at(const u64* words) {
    const Two<V> widths = V::load_pairs([words](std::size_t lane) LANERNG_INLINE_LAMBDA {
        return Curve::table().widths + Scalar<u64, V>::load(words + lane * Stride).value % layers;
    });
    const V x = Curve::across(As<u64, V>::template load_every<Stride>(words, 0)) * widths.first;
    return {x, widths.second <= Curve::size(x)};
}

template <class Curve, class R> LANERNG_INLINE Candidates<R> candidate_of(u64 word) {
    return candidates_at<Curve, R>(&word);
}

/// The value of a word that misses. R is one lane of double.
template <class Curve, class R>
LANERNG_HOST_DEVICE __attribute__((noinline)) double finish_miss(u64 word) {
    const Table& sizes = Curve::table();
    R x = candidate_of<Curve, R>(word).value;
    for (SplitMix64 more{word};;) {
        const u64 layer = word % layers;
        if (layer == 0) {
            return Curve::in_tail(R(sizes.widths[1]), x, more).value;
        }
        const R bottom = sizes.heights[layer];
        const R height = fma(next_uniform<R>(more), sizes.heights[layer + 1] - bottom, bottom);

        // The wedge's test is a coin toss, so a fresh start is made before it is known to be
        // needed. No branch then waits for the toss.
        word = more.next();
        const Candidates<R> fresh = candidate_of<Curve, R>(word);
        const auto is_under = to_bits(height - Curve::height(x));
        x = select_by_sign(is_under, x, fresh.value);
        if (!fresh.is_miss || is_under.value >> 63 != 0) {
            return x.value;
        }
    }
}

} // namespace ziggurat

struct Unchanged {
    static constexpr unsigned loops = 0;

    template <class X> LANERNG_INLINE X operator()(X x) const { return x; }
};

template <class T> struct Times {
    static constexpr unsigned loops = 0;
    T factor;

    template <class X> LANERNG_INLINE X operator()(X x) const { return x * factor; }
};

template <class T> struct ScaledRoot {
    static constexpr unsigned loops = 0;
    T factor;

    template <class X> LANERNG_INLINE X operator()(X square) const { return sqrt(square) * factor; }
};

/// Moves and stretches the ziggurat's value as a Real, and gives a formula of that. The call
/// operator is for one lane; src/cpu/kernels has the loop for packs. A formula says how many
/// `loops` of its own it gets there, as the steps of a SteppedSampler do: none if it is short, or
/// two if it is from_log() of a logarithm.
template <class T, class C, class Formula = Unchanged, class Real = T>
struct ZigguratSampler : Sampler<T, 1, false, Input::word64> {
    using Curve = C;
    static constexpr Kind kind = Kind::ziggurat;
    /// Any other short formula is quicker inside the ziggurat's loop than in a loop of its own.
    static constexpr StandardLaw law =
        !std::same_as<T, double>               ? StandardLaw::none
        : std::same_as<Formula, ScaledRoot<T>> ? StandardLaw::rayleigh
        : Formula::loops != 0 || TypeList<Unchanged, Times<T>>::template has<Formula>
            ? Curve::law
            : StandardLaw::none;

    Affine<Real> affine;
    Formula formula{};

    template <class V> [[nodiscard]] LANERNG_INLINE As<T, V> from_standard(V x) const {
        return formula(affine.scale(to_real<Real>(x)));
    }

    template <class Bits> LANERNG_INLINE As<T, Bits> operator()(Bits bits) const {
        using R = As<double, Bits>;
        const u64 word = bits.value;
        const ziggurat::Candidates<R> first = ziggurat::candidate_of<Curve, R>(word);
        return from_standard(first.is_miss ? R(ziggurat::finish_miss<Curve, R>(word))
                                           : first.value);
    }
};

template <class T, class Formula = Unchanged>
using ZigguratNormal = ZigguratSampler<T, ziggurat::NormalCurve, Formula>;

/// A formula of exponentials with this mean. They start at 2^-53 of it, as those by inversion do.
template <class T, class R, class Real = T, class Formula = Unchanged>
LANERNG_INLINE auto ziggurat_exponential(double mean, Formula formula = {}) {
    return ZigguratSampler<T, ziggurat::ExponentialCurve, Formula, Real>{
        {}, affine<Real, R>((R(mean) * 0x1p-53).value, mean), formula};
}

} // namespace lanerng::detail
