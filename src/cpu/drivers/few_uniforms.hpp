#pragma once

#include "sequence/bulk.hpp"

#include <lanerng/detail/sequence/request.hpp>
#include <lanerng/distributions/uniform.hpp>

#include <span>

namespace lanerng::detail {

/// Makes a few standard uniforms from an engine's words. That needs no floating-point mode, and on
/// AMD reading the mode takes longer than a draw. For any other fill it returns false at once.
[[gnu::always_inline]] inline bool try_few_uniforms(Position& position, EngineRef<> engine,
                                                    Request request, void* out, std::size_t count) {
    if (request.index != Catalogue::index_of<Uniform>() || request.type != OutputType::float64 ||
        count - 1 >= 24 || !is_standard(sampler_at<Uniform>(request.distribution))) {
        return false;
    }
    return engine.with_engine([&]<class E>([[maybe_unused]] E& own) {
        constexpr DrawTraits draws = EngineTraits<E>::draws();
        if constexpr (draws.has_words()) {
            if (position.left.take(count * draws.draws_for_eight_bytes)) {
                position.pair.kind = PairKind::none;
                for (double& u : std::span(static_cast<double*>(out), count)) {
                    u = uniform_by_integers(take_whole_draw(own));
                }
                return true;
            }
        }
        return false;
    });
}

} // namespace lanerng::detail
