// Checks what the Halved engines make of each of the 2^32 words, against the C library's double
// functions, for the long tests. An argument of n takes only every nth block of words.
#include "support/scripted.hpp"

#include <lanerng/detail/base/parallel.hpp>

#include <iostream>
#include <mutex>

namespace {

using namespace lanerng;
using detail::u32;

constexpr std::size_t block = 4096;
constexpr std::size_t blocks = (std::size_t{1} << 32) / block;
constexpr double chances[] = {0.002, 0.3, 0.99}; ///< The ends of the one-draw geometric's range.

/// A last bit that is smaller than `least_unit` counts as that.
double ulps(float found, double exact, double least_unit = 0) {
    const auto binade =
        detail::bit_cast<double>(detail::bit_cast<std::uint64_t>(exact) >> 52 << 52);
    return std::abs(found - exact) / std::max(binade * 0x1p-23, least_unit);
}

struct Worst {
    double uniform = 0;
    double exponential = 0;
    double radius = 0;
    std::size_t wrong = 0; ///< Uniforms outside (0, 1), and geometric counts that are not exact.

    void merge(const Worst& other) {
        *this = {std::max(uniform, other.uniform), std::max(exponential, other.exponential),
                 std::max(radius, other.radius), wrong + other.wrong};
    }
};

Worst check_block(u32 first) {
    std::vector<u32> complements(block);
    std::vector<u32> pairs(2 * block); // A second word of 0 is an angle of 0.
    for (u32 i = 0; i < block; ++i) {
        complements[i] = ~(first + i);
        pairs[std::size_t{2} * i] = first + i;
    }
    const auto waits = test::from_words<float>(Exponential{}, complements);
    const auto normals = test::from_words<float>(Normal{}, pairs);
    Worst worst;
    std::vector<double> exact(block);
    for (u32 i = 0; i < block; ++i) {
        const u32 w = first + i;
        const float u = uniform_of_word(detail::Scalar<u32, Worst>(w)).value;
        exact[i] = i % 2 == 1 ? exact[i - 1] : -std::log(test::uniform_of(w));
        worst.merge({ulps(u, (w + 0.5) * 0x1p-32, 0x1p-32), ulps(waits[i], exact[i]),
                     ulps(std::abs(normals[std::size_t{2} * i]), std::sqrt(2 * exact[i])),
                     u > 0 && u < 1 ? 0U : 1U});
    }
    for (const double p : chances) {
        const auto counts = test::from_words<int>(Geometric{p}, complements);
        const double log_q = std::log1p(-p);
        for (std::size_t i = 0; i < block; ++i) {
            worst.wrong += counts[i] == static_cast<int>(-exact[i] / log_q) ? 0 : 1;
        }
    }
    return worst;
}

} // namespace

int main(int argc, char** argv) try {
    const std::size_t step = argc > 1 ? std::stoul(argv[1]) : 1;
    Worst worst;
    std::mutex mutex;
    detail::for_each_task((blocks - 1) / step + 2, detail::thread_count(0), [&](std::size_t i) {
        const Worst own = check_block(static_cast<u32>(std::min(i * step, blocks - 1) * block));
        const std::scoped_lock lock(mutex);
        worst.merge(own);
    });
    std::cout << "worst errors in ULP: uniform " << worst.uniform << ", exponential "
              << worst.exponential << ", radius " << worst.radius
              << "; wrong values: " << worst.wrong << '\n';
    return worst.wrong == 0 && worst.uniform <= 2 && worst.exponential <= 2 && worst.radius <= 2
               ? 0
               : 1;
} catch (const std::exception& error) {
    std::cerr << "every_word [STEP]: " << error.what() << '\n';
    return 2;
}
