#pragma once

#include <lanerng/catalogue.hpp>
#include <lanerng/classic/modular.hpp>
#include <lanerng/detail/sequence/request.hpp>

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

void fill(const WordSource& source, OpenPair& pair, Request request, void* out, std::size_t count,
          Isa isa = Isa::automatic);

} // namespace detail

namespace classic {

/// Lets any standard bit generator drive the vectorised distributions. The generator must outlive
/// it.
///
/// A draw is one output: x / m for this folder's modular engines (1 / 2m in place of 0), and
/// otherwise the middle of the output's share of (0, 1). Integers and Bits use as many outputs as
/// an unbiased digit needs. A Normal left automatic uses inversion, which suits any engine. An
/// engine so poor that a million attempts in a row are rejected gives std::runtime_error.
class Feed {
public:
    template <std::uniform_random_bit_generator G>
    explicit Feed(G& generator) : source_(detail::word_source_of(generator)) {}

    template <detail::Distribution D, detail::BufferOf<D> Range>
    void fill(Range&& out, const D& distribution) {
        using T = std::ranges::range_value_t<Range>;
        detail::fill(source_, pair_, detail::Request::of(distribution, detail::output_type_of<T>),
                     std::ranges::data(out), std::ranges::size(out));
    }

    template <detail::Distribution D, detail::TemporaryBufferOf<D> Range>
    LANERNG_LOSES_VALUES void fill(Range&& out, const D& distribution) {
        fill(out, distribution);
    }
    void fill(detail::WrongBuffer /*out*/, detail::WrongCall /*distribution*/) {}

private:
    detail::WordSource source_;
    detail::OpenPair pair_;
};

} // namespace classic
} // namespace lanerng
