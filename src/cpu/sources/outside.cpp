// An outside generator, as a source. It steps one word at a time, and the formulas run on tiles.
#include "steps.hpp"

#include <lanerng/classic/feed.hpp>

#include <algorithm>
#include <cstring>
#include <iterator>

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

const WordSource& source_at(void* state) { return **static_cast<const WordSource**>(state); }

void take_digits(void* state, void* tile, std::size_t count) {
    std::generate_n(static_cast<double*>(tile), count,
                    [=] { return digit_draw(source_at(state)); });
}

template <Input In> void take_uniforms(void* state, void* tile, std::size_t count) {
    const WordSource& source = source_at(state);
    u64 words[tile_size];
    source.fill({words, count});
    const auto range = static_cast<double>(source.range);
    for (std::size_t i = 0; i < count; ++i) {
        const double x =
            static_cast<double>(words[i]) + (source.is_modular && words[i] != 0 ? 0 : 0.5);
        const Scalar<double, WordSource> u = std::clamp(x / range, 0x1p-53, 1 - 0x1p-53);
        static_cast<InputType<In>*>(tile)[i] = input_from<In>(u).value;
    }
}

/// In the order of Input. An outside generator has no words.
constexpr TileKernel outside_tiles[] = {
    {take_uniforms<Input::uniform64>}, {take_uniforms<Input::uniform32>}, {take_digits}};

/// Gives the second value of the open pair, or else the first of a new one. False if it is
/// rejected.
bool draw_half_of_pair(const Plan& plan, TileSource source, OpenPair& pair, char* out) {
    const bool is_open = pair.kind == plan.shape.pair;
    if (!is_open) {
        source.fill(pair.u, 2);
    }
    double u[2 * pack_multiple] = {pair.u[0], pair.u[1]};
    pad(u + 2, std::size(u) - 2);
    const bool is_accepted = plan.run_in_place(u, 1) != 0;
    std::memcpy(out, reinterpret_cast<char*>(u) + (is_open ? plan.value_size : 0), plan.value_size);
    pair.kind = is_accepted && !is_open ? plan.shape.pair : PairKind::none;
    return is_accepted;
}

} // namespace

std::size_t check(const OutsideEngine& /*engine*/, Request /*request*/, const Shape& shape,
                  std::size_t /*count*/) {
    if (shape.length != 0) {
        throw std::invalid_argument("vectors need one of the main engines");
    }
    return 1;
}

void make(OutsideEngine& engine, const FillJob& job) {
    const Plan& plan = job.plan;
    const WordSource* words = &engine.words;
    const TileSource tiles{outside_tiles[static_cast<u32>(plan.shape.input)], &words};
    Position position{LongCount::power_of_two(128), engine.pair};

    Patience patience{most_in_a_row, give_up};
    const auto draw_one = [&](std::size_t index) {
        const auto half = [&](std::size_t /*attempts*/, std::size_t at) {
            return draw_half_of_pair(plan, tiles, position.pair, job.place(at)) ? 1U : 0U;
        };
        while (patience.run(1, index, half) == 0) {
        }
        return true;
    };
    const auto run = [&](std::size_t attempts, std::size_t index) {
        return patience.run(attempts, index, [&](std::size_t part, std::size_t at) {
            return AttemptRunner{job.kernels, plan, false}.run(tiles, part, job.place(at));
        });
    };
    run_rounds(position, plan.shape, job.count, draw_one, run);
    engine.pair = position.pair;
}

} // namespace lanerng::detail
