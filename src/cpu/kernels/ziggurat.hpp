// Runs the ziggurat on packs. A branch at each miss would be mispredicted. So every candidate is
// stored, with a bit that says whether it missed, and the misses are then mended together.
#pragma once

#include "table.hpp"

#include <lanerng/distributions/normal.hpp>

namespace lanerng::detail {

inline constexpr std::size_t ziggurat_block = most_woven_bytes / sizeof(u64);

/// The misses of one block. V is any pack of doubles.
template <class Curve, class V> struct Misses {
    using Lanes = typename V::template Resized<8>;
    using R = Scalar<double, V>;

    alignas(8) std::uint8_t bits[ziggurat_block / 8 + 8];
    u32 places[ziggurat_block + Lanes::size];
    double values[ziggurat_block + Lanes::size];

    /// Sets the places and standard values of the misses among the first `count` bits, and returns
    /// how many there are.
    [[gnu::flatten, gnu::noinline]] std::size_t mend(const u64* words, std::size_t stride,
                                                     std::size_t count) {
        const std::size_t listed = list(count);
        if (listed == 1) {
            values[0] =
                ziggurat::finish_miss<Curve, R>(As<u64, R>::load(words + places[0] * stride).value);
        }
        for (std::size_t k = 0; k < listed && listed != 1; k += Lanes::size) {
            u64 missed[Lanes::size];
            for (std::size_t lane = 0; lane < Lanes::size; ++lane) {
                missed[lane] =
                    As<u64, R>::load(words + places[smaller(k + lane, listed - 1)] * stride).value;
            }
            finish(missed, values + k);
        }
        return listed;
    }

private:
    /// Few words of the bits have more than two set, so that many are listed with no branch.
    std::size_t list(std::size_t count) {
        __builtin_memset(bits + count / 8, 0, 8);
        std::size_t listed = 0;
        for (u32 first = 0; first < count; first += 64) {
            auto word = sampler_at<u64>(bits + first / 8);
            do {
                for (int turn = 0; turn < 2; ++turn) {
                    places[listed] = first + static_cast<u32>(__builtin_ctzll(word | u64{1} << 63));
                    listed += word != 0 ? 1 : 0;
                    word &= word - 1;
                }
            } while (word != 0);
        }
        return listed;
    }

    /// The first round of finish_miss, in lanes. That function takes the few that need more.
    static void finish(const u64* missed, double* to) {
        using Bits = As<u64, Lanes>;
        const Two<Lanes> heights =
            Lanes::load_pairs([missed](std::size_t lane) LANERNG_INLINE_LAMBDA {
                return Curve::table().heights + missed[lane] % ziggurat::layers;
            });
        const Lanes x = ziggurat::candidates_at<Curve, Lanes>(missed).value;
        Bits state = Bits::load(missed);
        const Lanes height = fma(uniform_of_word(SplitMix64::next_of(state)),
                                 heights.second - heights.first, heights.first);
        u64 words[Lanes::size];
        SplitMix64::next_of(state).store(words);
        const ziggurat::Candidates<Lanes> fresh = ziggurat::candidates_at<Curve, Lanes>(words);
        const auto is_under = height < Curve::height(x);
        select(is_under, x, fresh.value).store(to);
        const Lanes layer = small_to_double(Bits::load(missed) & (ziggurat::layers - 1));
        u64 left = mask_bits(layer < 1.0) | (mask_bits(fresh.is_miss) & ~mask_bits(is_under));
        for (; left != 0; left &= left - 1) {
            const int lane = __builtin_ctzll(left);
            to[lane] = ziggurat::finish_miss<Curve, R>(missed[lane]);
        }
    }
};

/// Calls body(i) for the first value of each pack.
template <std::size_t Size> struct PlainLoop {
    template <class Body> LANERNG_INLINE void operator()(std::size_t count, Body body) const {
        for (std::size_t i = 0; i < count; i += Size) {
            body(i);
        }
    }
};

/// Value i comes from words[i * Stride], which `out` must not overlap. The count is at most a
/// block.
template <class V, unsigned Stride, class S, class Loop = PlainLoop<V::size>>
[[gnu::flatten, gnu::noinline]] void run_ziggurat(const S sampler, const u64* words,
                                                  std::size_t count, typename S::Value* out,
                                                  Loop loop = {}) {
    using Curve = typename S::Curve;
    Misses<Curve, typename V::template Resized<8>> misses;
    loop(count, [&](std::size_t i) LANERNG_INLINE_LAMBDA {
        const auto tried = ziggurat::candidates_at<Curve, V, Stride>(words + i * Stride);
        sampler.from_standard(tried.value).store(out + i);
        store_bits(tried.is_miss, misses.bits + i / 8);
    });
    const std::size_t listed = misses.mend(words, Stride, count + -count % V::size);
    for (std::size_t k = 0; k < listed; ++k) {
        sampler.from_standard(Scalar<double, V>(misses.values[k])).store(out + misses.places[k]);
    }
}

/// The last step of a FloatNormalSampler, from a pack of its squared radii and their words.
template <class V>
LANERNG_INLINE void finish_float_pairs(const Affine<float>& affine, const V& square,
                                       const void* words, void* out) {
    const auto halves = split_words(As<u64, V>::load(words));
    const Two<V> z = FloatNormalSampler<>::from_square(square, halves.first, halves.second);
    join_words(to_bits(affine.scale(z.first)), to_bits(affine.scale(z.second))).store(out);
}

/// Replaces whole packs of values by the sampler's formula of them.
template <class V, class S>
[[gnu::flatten, gnu::noinline]] void apply_formula(const void* bytes, void* out,
                                                   std::size_t count) {
    using T = typename S::Value;
    const auto formula = sampler_at<S>(bytes).formula;
    const auto loop = [&](auto step) LANERNG_INLINE_LAMBDA {
        for (std::size_t j = 0; j < count; j += V::size) {
            step(As<T, V>::load(static_cast<T*>(out) + j)).store(static_cast<T*>(out) + j);
        }
    };
    if constexpr (decltype(formula)::loops == 2) {
        loop([](auto x) { return log<T>(x); });
        loop([&](auto x) { return formula.from_log(x); });
    } else {
        loop(formula);
    }
}

template <class V, class S>
[[gnu::flatten]] std::size_t transform_by_ziggurat(const void* bytes, const void* tile,
                                                   std::size_t attempts, void* out,
                                                   u32* /*accepted*/) {
    using T = typename S::Value;
    constexpr unsigned loops = decltype(S::formula)::loops;
    const auto sampler = sampler_at<S>(bytes);
    alignas(64) u64 kept[ziggurat_block];
    for (std::size_t i = 0; i < attempts; i += ziggurat_block) {
        const std::size_t count = smaller(attempts - i, ziggurat_block);
        const u64* words = static_cast<const u64*>(tile) + i;
        if (out == tile) {
            __builtin_memcpy(kept, words, divide_up(count, V::size) * sizeof(V));
            words = kept;
        }
        T* const values = static_cast<T*>(out) + i;
        if constexpr (loops != 0) {
            const ZigguratSampler<T, typename S::Curve> first{{}, sampler.affine};
            run_ziggurat<V, 1>(first, words, count, values);
            apply_formula<V, S>(bytes, values, count);
        } else {
            run_ziggurat<V, 1>(sampler, words, count, values);
        }
    }
    return attempts;
}

} // namespace lanerng::detail
