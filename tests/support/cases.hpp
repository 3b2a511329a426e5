// The distributions that every property is tested on: each method of each, through the public
// interface. Names are keys in golden_hashes.txt.
#pragma once

#include <lanerng/lanerng.hpp>

#include <limits>

namespace test {

/// Calls visit(name, distribution). A name ending in "*" is for MRG32k3a and 64-bit types alone.
template <class Visit> void for_each_case(Visit visit) {
    using namespace lanerng;
    constexpr auto min = std::numeric_limits<std::int64_t>::min();
    constexpr auto max = std::numeric_limits<std::int64_t>::max();
    visit("uniform", Uniform{});
    visit("uniform(-3,7.1)", Uniform{.low = -3, .high = 7.1});
    visit("uniform(subnormal)", Uniform{.low = 0, .high = 1e-40});
    visit("exponential", Exponential{});
    visit("exponential(rate=3)", Exponential::from_rate(3));
    visit("normal", Normal{});
    visit("normal(box-muller)", Normal{-1.1, 2.3, NormalMethod::box_muller});
    visit("normal(polar)", Normal{-1.1, 2.3, NormalMethod::polar});
    visit("normal(inversion)", Normal{-1.1, 2.3, NormalMethod::inversion});
    visit("geometric(0.3)", Geometric{.p = 0.3});
    visit("geometric(q=0.999)", Geometric::from_q(0.999));
    visit("geometric(1e-17)*", Geometric{.p = 1e-17});
    visit("bernoulli(0.3)", Bernoulli{.p = 0.3});
    visit("equilikely(-5,994)", Equilikely{.low = -5, .high = 994});
    visit("integers(1,6)", Integers{.low = 1, .high = 6});
    visit("integers(1.5e9)", Integers{.low = -1000000000, .high = 499999999});
    visit("integers(1e15)*", Integers{.low = 0, .high = 1000000000000000});
    visit("integers(all)*", Integers{.low = min, .high = max});
}

inline bool applies(std::string_view name, bool is_lehmer, std::size_t value_size) {
    return !name.ends_with('*') || (!is_lehmer && value_size == 8);
}

} // namespace test
