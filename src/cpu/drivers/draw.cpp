#include "core/float_mode.hpp"
#include "cpu/kernels/table.hpp"

#include <lanerng/detail/sequence/draw.hpp>

#include <atomic>
#include <cstring>

namespace lanerng::detail {
namespace {

/// The active kernels, once a draw has found the standard mode. A program that traps on
/// floating-point exceptions from its start never gets here, and so keeps its traps masked.
std::atomic<const Kernels*> quick_kernels = nullptr;

template <class Draw>
[[gnu::noinline]] bool after_setting_mode(Cursor& cursor, Draw draw, void* out) {
    const Kernels& kernels = kernels_for(Isa::automatic);
    if (StandardFloatMode::is_set()) {
        quick_kernels.store(&kernels, std::memory_order_relaxed);
    }
    const StandardFloatMode mode;
    return draw(kernels, cursor, out);
}

template <class Draw> bool in_standard_mode(Cursor& cursor, Draw draw, void* out) {
    const Kernels* kernels = quick_kernels.load(std::memory_order_relaxed);
    if (kernels != nullptr && StandardFloatMode::gives_standard_results()) [[likely]] {
        return draw(*kernels, cursor, out);
    }
    return after_setting_mode(cursor, draw, out);
}

} // namespace

bool try_draw(Cursor& cursor, Request request, void* out) {
    const auto draw = [request](const Kernels& kernels, Cursor& from, void* to) {
        return kernels.draw(from, request, to);
    };
    return in_standard_mode(cursor, draw, out);
}

bool try_draw(Cursor& cursor, const DrawMemo& memo, void* out) {
    const auto draw = [&memo](const Kernels& /*kernels*/, Cursor& from, void* to) {
        return memo.draw(from, memo.sampler, to);
    };
    return in_standard_mode(cursor, draw, out);
}

void remember(DrawMemo& memo, Request request, EngineKind engine) {
    const StandardFloatMode mode;
    const Plan plan = kernels_for(Isa::automatic).plan(request, engine);
    memo.draw = plan.draw;
    std::memcpy(memo.sampler, plan.sampler, sizeof plan.sampler);
}

} // namespace lanerng::detail
