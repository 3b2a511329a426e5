#include "cpu/kernels/table.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/detail/sequence/draw.hpp>

#include <atomic>
#include <cstring>

namespace lanerng::detail {
namespace {

/// The active kernels, set once a draw has found the standard floating-point mode. In a program
/// that traps on floating-point exceptions from its start this stays null, so every draw takes the
/// slower path, which masks the traps.
std::atomic<const Kernels*> quick_kernels = nullptr;

template <class What>
bool draw_with(const Kernels& kernels, Position& position, EngineRef<> engine, What what,
               void* out) {
    if constexpr (std::same_as<What, Request>) {
        return kernels.draw(position, engine, what, out);
    } else {
        return what->draw(position, engine, what->sampler, out, 1);
    }
}

template <class What>
[[gnu::noinline]] bool after_setting_mode(Position& position, EngineRef<> engine, What what,
                                          void* out) {
    const Kernels& kernels = kernels_for(Isa::automatic);
    if (StandardFloatMode::is_set()) {
        quick_kernels.store(&kernels, std::memory_order_relaxed);
    }
    const StandardFloatMode mode;
    return draw_with(kernels, position, engine, what, out);
}

template <class What>
bool in_standard_mode(Position& position, EngineRef<> engine, What what, void* out) {
    const Kernels* kernels = quick_kernels.load(std::memory_order_relaxed);
    if (kernels != nullptr && StandardFloatMode::gives_standard_results()) [[likely]] {
        return draw_with(*kernels, position, engine, what, out);
    }
    return after_setting_mode(position, engine, what, out);
}

} // namespace

bool try_draw(Position& position, EngineRef<> engine, Request request, void* out) {
    return in_standard_mode(position, engine, request, out);
}

bool try_draw(Position& position, EngineRef<> engine, const DrawMemo& memo, void* out) {
    return in_standard_mode(position, engine, &memo, out);
}

void remember(DrawMemo& memo, Request request, EngineKind engine) {
    const StandardFloatMode mode;
    const Plan plan = kernels_for(Isa::automatic).plan(request, engine);
    memo.draw = plan.draw;
    std::memcpy(memo.sampler, plan.sampler, sizeof plan.sampler);
}

} // namespace lanerng::detail
