// Draws whose parameters are a row of numbers for each value.
#pragma once

#include <lanerng/detail/sequence/source.hpp>

#include <algorithm>
#include <functional>

namespace lanerng {

/// What a row's numbers are: in proportion to the chances, or their logarithms plus any constant.
enum class Chances { weights, logits };

namespace detail {

/// Rows of one length, one after another.
struct RowSource {
    std::size_t length;
    /// Writes `count` numbers, from number `first` of them all on. Threads may call it at once.
    std::function<void(std::size_t first, std::size_t count, double* to)> fetch;
    bool are_alike = false; ///< Whether every row is the first again.
};

// These take a generator or a batch of ids, which moves only on success. A bad row throws
// std::invalid_argument with its index.

/// One place in each row.
void choose_in_rows(AnySource source, const RowSource& rows, Chances form, OutputType type,
                    void* out, std::size_t count, FillOptions options);

/// A Dirichlet vector for each row of alphas, with the bits of a loop of draws.
void fill_dirichlets(AnySource source, const RowSource& alphas, OutputType type, void* out,
                     std::size_t count, FillOptions options);

template <class R>
concept RangeOfNumbers = std::ranges::contiguous_range<R> && std::ranges::sized_range<R> &&
    std::is_arithmetic_v<std::ranges::range_value_t<R>>;

template <class Out, class Numbers>
void choose_in_rows(AnySource source, Out& out, const Numbers& numbers, Chances form,
                    FillOptions options) {
    const std::size_t count = std::ranges::size(out);
    const std::size_t size = std::ranges::size(numbers);
    if (count == 0 ? size != 0 : size % count != 0) {
        throw_bad_word("categorical: the number of chances", "a multiple of the number of choices",
                       size);
    }
    const auto fetch = [data = std::ranges::data(numbers)](std::size_t first, std::size_t some,
                                                           double* to) {
        std::transform(data + first, data + first + some, to,
                       [](auto x) { return static_cast<double>(x); });
    };
    choose_in_rows(source, {count == 0 ? 1 : size / count, fetch}, form,
                   output_type_of<std::ranges::range_value_t<Out>>, std::ranges::data(out), count,
                   options);
}

} // namespace detail
} // namespace lanerng
