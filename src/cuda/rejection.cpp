// The driver of samplers that reject attempts. A round runs a few more attempts than it should
// need, packs the accepted values, and tells the host how many attempts it used.
#include "drivers.hpp"

namespace lanerng::detail {
namespace {

Packing run_round(Gpu& gpu, const LoadedPlan& plan, const AnyEngine& engine, u32 attempts,
                  u32 wanted, void* out) {
    const std::size_t bytes = sizeof(Packing) + divide_up(attempts, Packing::tile) * sizeof(u32);
    const Gpu::Memory memory = gpu.allocate(bytes);
    const auto launch = [&](u32 count) {
        gpu.clear(memory.get(), bytes);
        launch_once(gpu, plan, engine, {count, out, wanted, static_cast<Packing*>(memory.get())});
    };
    launch(attempts);
    Packing progress{};
    gpu.read(&progress, memory.get(), sizeof progress);
    try {
        plan.check();
    } catch (const std::domain_error&) {
        // A fault in the user's functions counts only among the attempts that were used.
        launch(progress.attempts);
        plan.check();
    }
    return progress;
}

} // namespace

bool fill_by_rejection(Gpu& gpu, const LoadedPlan& plan, Piece& piece, u64 wanted, char* out) {
    const Shape& shape = plan.shape;
    u64 tried = 0;
    u64 rejected = 0; // In the rounds since the last that accepted any.
    for (u64 accepted = 0; accepted < wanted;) {
        const u64 rest = wanted - accepted;
        const u64 left = piece.cursor.left.saturated() / shape.draws;
        if (left < rest) {
            return false;
        }
        const double rate = static_cast<double>(tried + 1) / static_cast<double>(accepted + 1);
        const double guess = static_cast<double>(rest) * rate * 1.01 +
                             static_cast<double>(std::min<u64>(rest / 2, 1 << 19)) + 64;
        const u64 most = std::min({left, u64{most_attempts(gpu, plan, piece.cursor.engine)},
                                   plan.users != nullptr ? most_rejections - rejected : left});
        const auto attempts = static_cast<u32>(std::min(guess, static_cast<double>(most)));
        const Packing more = run_round(gpu, plan, piece.cursor.engine, attempts,
                                       static_cast<u32>(std::min<u64>(rest, attempts)),
                                       out + accepted * shape.gives() * plan.value_size);
        advance(piece, u64{more.attempts} * shape.draws);
        tried += more.attempts;
        accepted += more.accepted;
        rejected = more.accepted == 0 ? rejected + more.attempts : 0;
        if (plan.users != nullptr && rejected >= most_rejections) {
            throw_never_accepted();
        }
        // Each of our own samplers accepts over a third of its attempts.
        if (plan.users == nullptr && rejected >= 1024) {
            throw cuda::Error("the device rejected all of " + std::to_string(rejected) +
                              " attempts, so its results are wrong; run `lanerng verify`");
        }
    }
    return true;
}

} // namespace lanerng::detail
