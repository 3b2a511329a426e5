// Passes parameters that differ for each value into the compiled library.
#pragma once

#include <lanerng/detail/sequence/source.hpp>

#include <functional>
#include <span>
#include <stdexcept>

namespace lanerng::detail {

/// The parameters of consecutive values. A column has one member of the distribution: doubles, or
/// the bits of 64-bit integers. There is room to round the count up to whole packs.
struct alignas(64) ParameterBlock {
    static constexpr std::size_t capacity = 1152;
    static constexpr std::size_t most_columns = 4;
    double column[most_columns][capacity + 40];
};

struct ParameterSource {
    void* context;
    /// Writes the parameters of `count` values, from value `first` on.
    void (*fetch)(void* context, std::size_t first, std::size_t count, ParameterBlock& block);
    /// Whether any thread may fetch any values at any time, as from arrays.
    bool is_table = false;

    template <class F> static ParameterSource of(F& f, bool is_table = false) {
        return {&f,
                [](void* erased, std::size_t first, std::size_t count, ParameterBlock& block) {
                    (*static_cast<F*>(erased))(first, count, block);
                },
                is_table};
    }
};

/// Gives the bits of a loop of draws from that entry of the catalogue, which has parameters and not
/// arrays. A bad one throws std::invalid_argument with its index. The source moves only on success.
/// A batch of ids fetches parameters on several threads at once.
void fill_each(AnySource source, u32 distribution, OutputType type, ParameterSource parameters,
               void* out, std::size_t count, FillOptions options);

/// The same by inversion. Throws std::invalid_argument unless the quantiles are a formula.
void invert_each(AnySource source, u32 distribution, OutputType type, ParameterSource parameters,
                 void* out, std::size_t count, FillOptions options);

/// Sets the weights of the next vector, and returns its trials.
using NextMultinomial = std::function<double(std::span<double> weights)>;

/// The same for `count` multinomial vectors of that length.
void fill_multinomials(Piece& piece, const NextMultinomial& next, std::size_t length,
                       OutputType type, void* out, std::size_t count);

/// The visitor for Spec<D>::parameters that copies a distribution into a block.
struct ParameterWriter {
    ParameterBlock& block;
    std::size_t row;
    std::size_t column = 0;

    template <class T> void optional(const char* /*name*/, T value, const char* /*help*/) {
        if constexpr (std::floating_point<T>) {
            block.column[column++][row] = value;
        } else {
            block.column[column++][row] = bit_cast<double>(static_cast<i64>(value));
        }
    }
    template <class T> void required(const char* name, T value, const char* help) {
        optional(name, value, help);
    }
    template <class... Any> static void alternative(Any... /*arguments*/) {}
};

/// What a ParameterSource calls, for a function from an index to a D.
template <class D, class F> auto fetcher_of(F& distribution_at) {
    return [&distribution_at](std::size_t first, std::size_t count, ParameterBlock& block) {
        for (std::size_t i = 0; i < count; ++i) {
            D d = distribution_at(first + i);
            ParameterWriter writer{block, i};
            Spec<D>::parameters(d, writer);
        }
    };
}

template <class D>
concept HasParameters = Distribution<D> && !requires {
    Spec<D>::arrays;
};

class BadElement : public std::invalid_argument {
public:
    BadElement(std::size_t place, const char* cause)
        : std::invalid_argument("element " + std::to_string(place) + ": " + cause), index(place) {}

    /// The message without the index.
    [[nodiscard]] const char* cause() const { return __builtin_strchr(what(), ':') + 2; }

    std::size_t index;
};

/// Throws the same error, with the element's index in front.
[[noreturn]] void throw_for_element(std::size_t index, const std::invalid_argument& error);

} // namespace lanerng::detail
