#pragma once

#include <lanerng/catalogue.hpp>
#include <lanerng/classic/modular.hpp>
#include <lanerng/detail/sequence/user_request.hpp>

#include <functional>
#include <random>
#include <span>

namespace lanerng {
namespace detail {

/// Any generator's outputs, as integers in [0, range).
struct WordSource {
    std::function<void(std::span<u64>)> fill;
    u128 range;
    bool is_modular; ///< Whether a draw is x / range, and not (x + 1/2) / range.
};

template <class G> WordSource word_source_of(G& generator) {
    constexpr bool is_modular = requires { generator.step() % generator.modulus(); };
    WordSource source{[&generator](std::span<u64> words) {
                          for (u64& word : words) {
                              if constexpr (is_modular) {
                                  word = generator.step();
                              } else {
                                  word = generator() - G::min();
                              }
                          }
                      },
                      u128{G::max() - G::min()} + 1, is_modular};
    if constexpr (is_modular) {
        source.range = generator.modulus();
    }
    return source;
}

/// Such a generator as a source.
struct OutsideEngine {
    WordSource words;
    OpenPair pair{};
};

} // namespace detail

namespace classic {

/// Lets any standard bit generator drive the vectorised distributions. The generator must outlive
/// it.
///
/// A draw is one output: x / m for this folder's modular engines (1 / 2m in place of 0), and
/// otherwise the middle of the output's share of (0, 1). Integers and Bits use as many outputs as
/// an unbiased digit needs. A Normal left automatic uses inversion, which suits any engine. An
/// engine so poor that a million attempts in a row are rejected gives std::runtime_error.
class Feed : public detail::Fills<Feed> {
public:
    template <std::uniform_random_bit_generator G>
    explicit Feed(G& generator) : state_{detail::word_source_of(generator)} {}

private:
    friend Fills;
    detail::OutsideEngine state_;
};

} // namespace classic
} // namespace lanerng
