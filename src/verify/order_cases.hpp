// The cases of Permutation and categorical that have golden hashes.
#pragma once

#include "cases.hpp"

namespace lanerng::detail::golden {

inline constexpr u64 golden_sizes[] = {11, 1000, 100'000'007, u64{1} << 63};
inline constexpr std::size_t golden_lengths[] = {5, 300};

inline std::string name_of_choices(std::size_t length, Chances form) {
    return (form == Chances::logits ? "logits(" : "weights(") + std::to_string(length) + ")";
}

inline std::vector<u64> golden_places(u64 size) {
    std::vector<u64> places(3 * golden_triples);
    SplitMix64 words{0};
    for (u64& place : places) {
        place = words.next() % size;
    }
    return places;
}

inline void make_order(u64 size, void* memory, std::optional<Isa> isa) {
    const std::span out(static_cast<u64*>(memory), 3 * golden_triples);
    const Permutation order(size, golden_seed);
    const std::vector<u64> places = golden_places(size);
    for (std::size_t i = 0; !isa && i < out.size(); ++i) {
        out[i] = order[places[i]];
    }
    if (isa) {
        order.take(places, out, {.isa = *isa});
    }
}

/// Whole numbers from 0 to 7, as floats. Each row has one that is not 0.
inline std::vector<float> golden_rows(std::size_t length) {
    std::vector<float> rows(3 * golden_triples * length);
    SplitMix64 words{0};
    for (std::size_t i = 0; i < rows.size(); ++i) {
        rows[i] = static_cast<float>(words.next() % 8 | (i % length == 0 ? 1 : 0));
    }
    return rows;
}

inline void make_choices(std::size_t length, Chances form, void* memory, std::optional<Isa> isa) {
    const std::span out(static_cast<i64*>(memory), 3 * golden_triples);
    const std::vector<float> rows = golden_rows(length);
    Generator rng{golden_seed};
    for (std::size_t done = 0, some = isa ? out.size() : 3; done < out.size(); done += some) {
        rng.categorical(out.subspan(done, some),
                        std::span(rows).subspan(done * length, some * length), form,
                        {.isa = isa.value_or(Isa::automatic)});
    }
}

} // namespace lanerng::detail::golden
