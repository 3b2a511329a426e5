// A random order that needs no array. docs/orders.md is its manual.
#pragma once

#include <lanerng/detail/sequence/addresses.hpp>
#include <lanerng/detail/sequence/bijection.hpp>

namespace lanerng {

namespace detail {

struct Access;

/// Contiguous integers of 64 or 32 bits.
template <class R>
concept IndexRange = std::ranges::contiguous_range<R> && std::ranges::sized_range<R> &&
                     std::integral<std::ranges::range_value_t<R>> &&
                     sizeof(std::ranges::range_value_t<R>) >= 4;

} // namespace detail

/// The numbers from 0 to size - 1, in an order that the size and the seed decide. It is a few
/// words, and a CUDA kernel may take it by value. An index that is out of range throws
/// std::out_of_range, or ends a kernel's launch. It is not cryptographic.
class Permutation {
public:
    /// Throws std::invalid_argument for a size above 2^63.
    LANERNG_HOST_DEVICE Permutation(std::uint64_t size, std::uint64_t seed)
        : state_(detail::Bijection::of(size, seed)) {}

    [[nodiscard]] LANERNG_INLINE std::uint64_t size() const { return state_.size; }

    /// The item at a place.
    template <std::integral I> LANERNG_INLINE std::uint64_t operator[](I place) const {
        return state_.at<false>(checked(place));
    }
    /// The place of an item.
    template <std::integral I> [[nodiscard]] LANERNG_INLINE std::uint64_t index(I item) const {
        return state_.at<true>(checked(item));
    }

    // These run in SIMD lanes. The output's type must be able to hold size - 1.

    /// The items from place `first` on.
    template <detail::IndexRange Out>
    void fill(Out&& out, std::uint64_t first = 0, FillOptions options = {}) const {
        make(false, {.first = first}, out, options);
    }
    /// The item at each place. The two ranges must have one size, and may be the same.
    template <detail::IndexRange In, detail::IndexRange Out>
    void take(const In& places, Out&& out, FillOptions options = {}) const {
        make(false, listed(places, out), out, options);
    }
    /// The same for the place of each item.
    template <detail::IndexRange In, detail::IndexRange Out>
    void index(const In& items, Out&& out, FillOptions options = {}) const {
        make(true, listed(items, out), out, options);
    }

private:
    friend detail::Access;

    template <class I> [[nodiscard]] LANERNG_INLINE std::uint64_t checked(I index) const {
        static_assert(sizeof index <= sizeof(std::uint64_t), "an index has at most 64 bits");
        if (static_cast<std::uint64_t>(index) >= state_.size) [[unlikely]] {
#ifdef __CUDA_ARCH__
            __trap();
#else
            throw_beyond(state_, static_cast<std::uint64_t>(index), std::signed_integral<I>);
#endif
        }
        return static_cast<std::uint64_t>(index);
    }

    template <class In, class Out> static detail::Indices listed(const In& list, const Out& out) {
        if (std::ranges::size(list) != std::ranges::size(out)) {
            detail::throw_bad_word("permutation: the size of the output", "that of the indices",
                                   std::ranges::size(out));
        }
        return {std::ranges::data(list), detail::output_type_of<std::ranges::range_value_t<In>>};
    }

    template <class Out>
    void make(bool is_inverse, detail::Indices indices, Out& out, FillOptions options) const {
        permute(state_, is_inverse, indices,
                detail::output_type_of<std::ranges::range_value_t<Out>>, std::ranges::data(out),
                std::ranges::size(out), options);
    }

    detail::Bijection state_;
};

} // namespace lanerng
