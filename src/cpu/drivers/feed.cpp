// Fills from an outside generator: it steps one word at a time, and the formulas run on tiles.
#include "attempts.hpp"
#include "core/float_mode.hpp"

#include <lanerng/classic/feed.hpp>

#include <algorithm>
#include <cstring>

namespace lanerng::detail {
namespace {

constexpr std::size_t most_in_a_row = 1'000'000;

[[noreturn]] void give_up() {
    throw std::runtime_error("a million attempts in a row were rejected: this engine's cycle is "
                             "too short or too regular");
}

/// A draw that Integers reads as an unbiased digit in MRG32k3a's base.
double digit_draw(const WordSource& source) {
    for (std::size_t tries = 0; tries < most_in_a_row; ++tries) {
        u128 number = 0;
        u128 range = 1;
        for (; range < mrg::m1; range *= source.range) {
            u64 word = 0;
            source.fill({&word, 1});
            number = number * source.range + word;
        }
        if (const u128 digit = number / (range / mrg::m1); digit < mrg::m1) {
            return static_cast<double>(digit + 1) * mrg::norm;
        }
    }
    give_up();
}

void take_draws(const WordSource& source, bool as_digits, double* u, std::size_t count) {
    if (as_digits) {
        std::generate_n(u, count, [&] { return digit_draw(source); });
        return;
    }
    u64 words[tile_size];
    source.fill({words, count});
    const auto range = static_cast<double>(source.range);
    for (std::size_t i = 0; i < count; ++i) {
        const double x =
            static_cast<double>(words[i]) + (source.is_modular && words[i] != 0 ? 0 : 0.5);
        u[i] = std::clamp(x / range, 0x1p-53, 1 - 0x1p-53);
    }
}

Plan plan_for(Request request, Isa isa) {
    Normal normal;
    if (request.index == Catalogue::index_of<Normal>()) {
        normal = *static_cast<const Normal*>(request.distribution);
        normal.method =
            normal.method == NormalMethod::automatic ? NormalMethod::inversion : normal.method;
        request.distribution = &normal;
    }
    return kernels_for(isa).plan(request, EngineKind::mrg32k3a);
}

} // namespace

void fill(const WordSource& source, OpenPair& pair, Request request, void* out, std::size_t count,
          Isa isa) {
    const StandardFloatMode mode;
    const Plan plan = plan_for(request, isa);
    const Shape& shape = plan.shape;
    Tile tile;
    std::size_t rejected = 0;
    for (std::size_t made = 0; made < count;) {
        // An open pair is made again, and gives its second value.
        const std::size_t skipped = shape.gives() == 2 && pair.kind == shape.pair ? 1 : 0;
        const std::size_t attempts = skipped == 1
                                         ? 1
                                         : std::clamp<std::size_t>((count - made) / shape.gives(),
                                                                   1, tile_size / most_takes);
        if (skipped == 1) {
            std::copy_n(pair.u, 2, tile.u);
        } else {
            take_draws(source, shape.coarse, tile.u, attempts * shape.takes);
        }
        pad(tile.u + attempts * shape.takes, pack_multiple * shape.takes);
        pair = {.u = {tile.u[0], tile.u[1]}};
        const std::size_t values = plan.transform(plan.sampler, tile.u, attempts, tile.u) - skipped;
        const std::size_t kept = std::min(values, count - made);
        std::memcpy(static_cast<char*>(out) + made * plan.value_size,
                    reinterpret_cast<char*>(tile.u) + skipped * plan.value_size,
                    kept * plan.value_size);
        made += kept;
        pair.kind = kept < values ? shape.pair : PairKind::none;
        rejected = values == 0 ? rejected + attempts : 0;
        if (rejected >= most_in_a_row) {
            give_up();
        }
    }
}

} // namespace lanerng::detail
