// The cases of Keyed that have golden hashes. Each is three rows of values for golden_triples ids.
#pragma once

#include "cases.hpp"

namespace lanerng::detail::golden {

inline constexpr Keyed golden_keyed{golden_seed, 200};
inline constexpr u64 golden_step = (u64{1} << 39) + 5;

LANERNG_INLINE u64 golden_id(std::size_t column) { return SplitMix64{column}.next(); }

struct KeyedCase {
    const char* name;
    OutputType type;
    /// By a batch on that instruction set, or with none, one address at a time.
    void (*make)(void* out, std::optional<Isa> isa);
};

/// At(i) is the distribution of value i.
template <class T, auto At, bool Varies> void make_keyed(void* memory, std::optional<Isa> isa) {
    const std::span out(static_cast<T*>(memory), 3 * golden_triples);
    std::vector<u64> ids(golden_triples);
    for (std::size_t j = 0; j < ids.size(); ++j) {
        ids[j] = golden_id(j);
        KeyedGenerator rng = golden_keyed.at(ids[j], golden_step);
        for (std::size_t i = j; i < out.size() && !isa; i += ids.size()) {
            out[i] = rng.draw<T>(At(i));
        }
    }
    if (isa && Varies) {
        golden_keyed.at(ids, golden_step).fill_each(out, At, {.isa = *isa});
    } else if (isa) {
        golden_keyed.at(ids, golden_step).fill(out, At(0), {.isa = *isa});
    }
}

template <class D> D usual(std::size_t /*index*/) { return {}; }

/// From 1/4 to 32.
template <class D> D varied(std::size_t index) {
    return {static_cast<double>(1 + index % 128) / 4};
}

/// From 2^-16 to 1/2. The draws that a geometric takes depend on it.
inline Geometric varied_chance(std::size_t index) {
    return {bit_cast<double>(u64{1022 - index % 16} << 52)};
}

/// The same on one generator.
template <class T, auto At> void make_in_order(void* memory, std::optional<Isa> isa) {
    const std::span out(static_cast<T*>(memory), 3 * golden_triples);
    Generator rng{golden_seed};
    for (std::size_t i = 0; i < out.size() && !isa; ++i) {
        out[i] = rng.draw<T>(At(i));
    }
    if (isa) {
        rng.fill_each(out, At, {.isa = *isa});
    }
}

inline constexpr KeyedCase changing_cases[] = {
    {"normal", OutputType::float32, make_in_order<float, varied<Normal>>},
    {"geometric", OutputType::int64, make_in_order<i64, varied_chance>},
};

inline constexpr KeyedCase keyed_cases[] = {
    {"uniform", OutputType::float64, make_keyed<double, usual<Uniform>, false>},
    {"normal", OutputType::float64, make_keyed<double, usual<Normal>, false>},
    {"normal", OutputType::float32, make_keyed<float, usual<Normal>, false>},
    {"beta", OutputType::float64, make_keyed<double, usual<Beta>, false>},
    {"gamma(each)", OutputType::float64, make_keyed<double, varied<Gamma>, true>},
    {"poisson(each)", OutputType::int32, make_keyed<i32, varied<Poisson>, true>},
};

} // namespace lanerng::detail::golden
