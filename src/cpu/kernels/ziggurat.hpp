// Runs the ziggurat on packs. A branch at each miss would be mispredicted, so every candidate is
// stored, the packs with a miss are listed, and a second loop mends those.
#pragma once

#include "table.hpp"

#include <lanerng/distributions/detail/ziggurat.hpp>

namespace lanerng::detail {

inline constexpr std::size_t ziggurat_block = 36 * pack_multiple;

/// Value i comes from words[i * Stride], which `out` must not overlap. The count is at most a
/// block.
template <class V, unsigned Stride, class S>
[[gnu::flatten, gnu::noinline]] void run_ziggurat(const S sampler, const u64* words,
                                                  std::size_t count, typename S::Value* out) {
    using Curve = typename S::Curve;
    using R = Scalar<double, V>;
    u64 missed[ziggurat_block / V::size + 1]; // A pack's place, and below it a bit for each lane.
    std::size_t listed = 0;
    for (std::size_t i = 0; i < count; i += V::size) {
        const auto tried = ziggurat::candidates_at<Curve, V, Stride>(words + i * Stride);
        sampler.from_standard(tried.value).store(out + i);
        const u64 lanes = mask_bits(tried.is_miss);
        missed[listed] = i << 32 | lanes;
        listed += lanes != 0 ? 1 : 0;
    }
    for (std::size_t k = 0; k < listed; ++k) {
        auto lanes = static_cast<u32>(missed[k]);
        do {
            const std::size_t i = (missed[k] >> 32) + __builtin_ctz(lanes);
            const u64 word = As<u64, R>::load(words + i * Stride).value;
            sampler.from_standard(R(ziggurat::finish_miss<Curve, R>(word))).store(out + i);
            lanes &= lanes - 1;
        } while (lanes != 0);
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
            const auto loop = [&](auto step) LANERNG_INLINE_LAMBDA {
                for (std::size_t j = 0; j < count; j += V::size) {
                    step(As<T, V>::load(values + j)).store(values + j);
                }
            };
            if constexpr (loops == 2) {
                loop([](auto x) { return log<T>(x); });
                loop([&](auto x) { return sampler.formula.from_log(x); });
            } else {
                loop(sampler.formula);
            }
        } else {
            run_ziggurat<V, 1>(sampler, words, count, values);
        }
    }
    return attempts;
}

} // namespace lanerng::detail
