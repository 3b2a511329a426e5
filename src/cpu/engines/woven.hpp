// Samplers with xoshiro's steps woven into their loops. A step alone leaves most of the processor's
// units idle, and a sampler's loop has work for them.
#pragma once

#include "cpu/kernels/ziggurat.hpp"
#include "halved.hpp"

#include <lanerng/distributions/exponential.hpp>
#include <lanerng/distributions/normal.hpp>

namespace lanerng::detail {

/// A loop over packs of Size inputs, each of so many Bytes, that makes them in `tile` shortly
/// before they are read. The engine may stand anywhere, and ends just after the last.
template <class E, class I, std::size_t Size, std::size_t Bytes> struct WovenLoop {
    using Stepper = typename EngineTiles<Xoshiro256x8, I>::Stepper;
    static constexpr bool is_halved = !std::same_as<E, Xoshiro256x8>;
    static constexpr std::size_t output = is_halved ? 4 : 8;
    static constexpr std::size_t row = 8 * xoshiro::lanes;
    static constexpr std::size_t pack = Size * Bytes;
    static constexpr std::size_t lag = 8 * row; ///< So that a store has landed before it is read.

    E& engine;
    char* tile;

    template <class Body> LANERNG_INLINE void operator()(std::size_t count, Body body) const {
        const std::size_t bytes = count * Bytes;
        const std::size_t lead = smaller(bytes, -engine.turn() * output % row + lag);
        const std::size_t woven = (bytes - lead) / pack;
        make(0, lead);
        Stepper stepper(parent());
        char* const ahead = tile + lead;
        for (std::size_t k = 0; k < woven; ++k) {
            LANERNG_UNROLL
            for (std::size_t at = 0; at < pack; at += row) {
                Stepper::draws(stepper.step()).store(ahead + k * pack + at);
            }
            body(k * Size);
        }
        stepper.store(parent());
        make(lead + woven * pack, bytes);
        for (std::size_t i = woven * Size; i < count; i += Size) {
            body(i);
        }
    }

private:
    [[nodiscard]] LANERNG_INLINE Xoshiro256x8& parent() const {
        if constexpr (is_halved) {
            return EngineTraits<E>::parent_of(engine);
        } else {
            return engine;
        }
    }
    LANERNG_INLINE void make(std::size_t from, std::size_t to) const {
        fill_tile_from<E, I, is_halved ? Input::word32 : Input::word64>(&engine, tile + from,
                                                                        (to - from) / output);
    }
};

template <class E, class I, class Curve, class Formula = Times<double>>
[[gnu::flatten]] void weave_ziggurat(void* state, const Scaling& scaling, void* out,
                                     std::size_t count) {
    using V = typename I::template Lanes<I::has_idle_units ? 16 : 8>;
    alignas(64) u64 words[ziggurat_block];
    words[0] = 0; // Or else GCC warns that they are read, but never written.
    const ZigguratSampler<double, Curve, Formula> sampler{
        {}, {scaling.shift, scaling.stretch}, {scaling.factor}};
    run_ziggurat<V, 1>(
        sampler, words, count, static_cast<double*>(out),
        WovenLoop<E, I, V::size, 8>{*static_cast<E*>(state), reinterpret_cast<char*>(words)});
}

template <class E, class I>
[[gnu::flatten]] void weave_float_exponentials(void* state, const Scaling& scaling, void* out,
                                               std::size_t count) {
    using Bits = As<u32, typename I::template Lanes<32>>;
    alignas(64) u32 words[2 * ziggurat_block];
    const ExponentialSampler<float, Input::word32> sampler{{}, static_cast<float>(scaling.factor)};
    WovenLoop<E, I, Bits::size, 4>{*static_cast<E*>(state), reinterpret_cast<char*>(words)}(
        count, [&](std::size_t i) LANERNG_INLINE_LAMBDA {
            sampler(Bits::load(words + i)).store(static_cast<float*>(out) + i);
        });
}

/// The logarithm of a later pair is found beside the angle of this one, so that neither waits.
template <class E, class I>
[[gnu::flatten]] void weave_float_normals(void* state, const Scaling& scaling, void* out,
                                          std::size_t count) {
    using S = FloatNormalSampler<>;
    using V = As<float, typename I::template Lanes<16>>;
    constexpr std::size_t skew = 32;
    alignas(64) u64 words[ziggurat_block];
    alignas(64) float squares[ziggurat_block];
    const Affine<float> affine{static_cast<float>(scaling.shift),
                               static_cast<float>(scaling.stretch)};
    const auto finish = [&](std::size_t i) LANERNG_INLINE_LAMBDA {
        finish_float_pairs(affine, V::load(squares + i), words + i, static_cast<u64*>(out) + i);
    };
    WovenLoop<E, I, V::size, 8>{*static_cast<E*>(state), reinterpret_cast<char*>(words)}(
        count, [&](std::size_t i) LANERNG_INLINE_LAMBDA {
            S::square_of(split_words(As<u64, V>::load(words + i)).first).store(squares + i);
            if (i >= skew) {
                finish(i - skew);
            }
        });
    for (std::size_t i = count - smaller(count, skew); i < count; i += V::size) {
        finish(i);
    }
}

template <class I> consteval void add_woven(Kernels& kernels) {
    const auto add = [&]<class E>(std::type_identity<E> /*engine*/, Input input,
                                  StandardLaw standard, auto kernel) {
        kernels.engines[static_cast<u32>(kind_of<E>)]
            .tiles[static_cast<u32>(input)]
            .woven[static_cast<u32>(standard)] = kernel;
    };
    using Halves = Halved<Xoshiro256x8>;
    TypeList<Xoshiro256x8, Halves>::for_each([&]<class E>(std::type_identity<E> engine) {
        add(engine, Input::word64, StandardLaw::normal,
            weave_ziggurat<E, I, ziggurat::NormalCurve>);
        add(engine, Input::word64, StandardLaw::exponential,
            weave_ziggurat<E, I, ziggurat::ExponentialCurve>);
        add(engine, Input::word64, StandardLaw::laplace,
            weave_ziggurat<E, I, ziggurat::LaplaceCurve>);
        add(engine, Input::word64, StandardLaw::rayleigh,
            weave_ziggurat<E, I, ziggurat::ExponentialCurve, ScaledRoot<double>>);
    });
    const std::type_identity<Halves> halves;
    add(halves, Input::word32, StandardLaw::float_exponential, weave_float_exponentials<Halves, I>);
    add(halves, Input::word32, StandardLaw::float_normal, weave_float_normals<Halves, I>);
}

} // namespace lanerng::detail
