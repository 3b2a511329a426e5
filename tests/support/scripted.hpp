#pragma once

#include "cpu/kernels/table.hpp"

#include <lanerng/catalogue.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <random>
#include <stdexcept>
#include <vector>

namespace test {

/// What the fastest kernel makes of these uniforms: a scripted engine, for draws too rare to meet.
template <class T, class D> std::vector<T> from_uniforms(const D& d, std::vector<double> u) {
    using namespace lanerng::detail;
    const Request request = Request::of(d, output_type_of<T>);
    const Plan plan =
        kernels_for(lanerng::Isa::automatic).plan(request, kind_of<lanerng::Mrg32k3a53>);
    const std::size_t attempts = u.size() / plan.shape.takes;
    u.resize(u.size() + pack_multiple * most_takes, 0.5);
    std::vector<T> out(u.size());
    if (plan.shape.input == Input::uniform32) {
        kernels_for(lanerng::Isa::automatic)
            .narrow_uniforms(u.data(), attempts, reinterpret_cast<float*>(out.data()));
        out.resize(attempts);
        return out;
    }
    out.resize(plan.run_in_place(u.data(), attempts));
    std::memcpy(out.data(), u.data(), out.size() * sizeof(T));
    return out;
}

/// The same for a Halved engine's values that take words of 32 bits.
template <class T, class D>
std::vector<T> from_words(const D& d, std::vector<std::uint32_t> words) {
    using namespace lanerng::detail;
    const Plan plan = kernels_for(lanerng::Isa::automatic)
                          .plan(Request::of(d, output_type_of<T>),
                                kind_of<lanerng::Halved<lanerng::Xoshiro256x8>>);
    if (plan.shape.input != Input::word32) {
        throw std::logic_error("this distribution does not read words of 32 bits");
    }
    const std::size_t attempts = words.size() / plan.shape.takes;
    words.resize(words.size() + pack_multiple * most_takes);
    std::vector<T> out(words.size());
    out.resize(plan.transform(plan.sampler, words.data(), attempts, out.data(), nullptr));
    return out;
}

/// The uniform that such a word stands for.
inline double uniform_of(std::uint32_t word) { return (word | 1) * 0x1p-32; }

/// Ordinary draws, mixed with draws near 0, 1 and the other eighths at every scale down to 2^-53.
inline std::vector<double> searching_uniforms(std::size_t count, std::uint64_t seed) {
    std::mt19937_64 bits(seed);
    std::vector<double> u(count);
    for (double& each : u) {
        each = static_cast<double>(bits() >> 11) * 0x1p-53;
        const double offset = std::ldexp(each, -static_cast<int>(bits() % 54));
        const std::uint64_t kind = bits() % 8;
        const double eighth = static_cast<double>(1 + bits() % 7) / 8;
        each = kind < 4    ? each
               : kind == 4 ? offset
               : kind == 5 ? 1 - offset
                           : eighth + (kind == 6 ? offset : -offset) / 8;
        each = std::clamp(each, 0x1p-53, 1 - 0x1p-53);
    }
    return u;
}

} // namespace test
