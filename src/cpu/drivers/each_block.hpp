// One block of a fill whose parameters differ for each value.
#pragma once

#include "cpu/kernels/lane_methods.hpp"
#include "distributions/names.hpp"

#include <algorithm>
#include <functional>
#include <iterator>

namespace lanerng::detail {

/// A fill whose parameters change with each value.
struct EachFill {
    const Kernels& kernels;
    u32 distribution;
    OutputType type;
    ParameterSource parameters;
    void* out;
    std::size_t count;
    FillOptions options;
};

/// Some of a block's values, by their places in it.
using Listed = std::span<const std::uint16_t>;

/// Calls use(made, stored) with a 0 of the type that a sampler gives in so many bytes, and one of
/// the type, which is not small.
template <class Use> void with_value_types(std::size_t size, OutputType type, Use use) {
    size == 4          ? use(u32{}, u32{})
    : !is_narrow(type) ? use(u64{}, u64{})
    : is_real(type)    ? use(double{}, float{})
                       : use(u64{}, u32{});
}

class EachBlock {
public:
    /// Below this many values, the scalar loop is quicker than a kernel.
    static constexpr std::size_t fewest_for_lanes = 5;
    /// The most values whose constants are held at once.
    static constexpr std::size_t most_derived = 192;

    EachBlock(const EachFill& fill, DrawTraits draws);

    /// Moves to `count` values, from value `first` of the fill on, and finds their methods.
    void fetch(std::size_t first, std::size_t count);

    [[nodiscard]] std::size_t count() const { return count_; }
    [[nodiscard]] const LaneSort& sort() const { return sort_; }
    [[nodiscard]] const Kernels& kernels() const { return fill_.kernels; }
    /// Its type is never small.
    [[nodiscard]] Target target() const { return target_; }
    [[nodiscard]] Request standard() const {
        return {sort_.standard_index, target_.type, sort_.standard};
    }
    [[nodiscard]] Rows parameters() const {
        return {block_.column[0], std::size(block_.column[0])};
    }

    /// Calls work() while the parameters just after `end` are copies of those before it.
    template <class Work> bool padded_at(std::size_t end, Work work) {
        if (end == count_) {
            return work();
        }
        double kept[ParameterBlock::most_columns][pack_multiple];
        for (std::size_t k = 0; k < columns_; ++k) {
            std::copy_n(block_.column[k] + end, pack_multiple, kept[k]);
        }
        pad_at(end);
        const bool is_done = work();
        for (std::size_t k = 0; k < columns_; ++k) {
            std::copy_n(kept[k], pack_multiple, block_.column[k] + end);
        }
        return is_done;
    }

    /// The parameters of at most most_derived values, padded. They last until the next call.
    Rows gather(Listed list);
    /// Derives the constants of so many values, from place `at` on, and returns them.
    Rows derive(const LaneMethod& method, Rows parameters, std::size_t count, std::size_t at = 0);
    /// One attempt for each of the list, or with none for every value, as Plan::transform makes it.
    void attempt(const LaneMethod& method, const Listed* list, const void* inputs, void* out,
                 u32* accepted);

    // These store what a method has made, in values of that size, in the fill's output.
    void store(const void* made, std::size_t size, std::size_t first, std::size_t count) const;
    void store(const void* made, std::size_t size, Listed list) const;

    /// Stores value i by the scalar loop, or returns false if the draws run out.
    [[nodiscard]] bool draw(Cursor& cursor, std::size_t i);

    /// Throws what a draw would for a bad parameter, and makes nothing.
    void check();
    /// Stores the quantile of each value's uniform. Throws std::invalid_argument if the
    /// distribution has no formula for that. The draws must be plain uniforms.
    void invert(const double* u);

private:
    [[nodiscard]] char* place(std::size_t i) const {
        return static_cast<char*>(fill_.out) + (first_ + i) * size_of(fill_.type);
    }
    void pad_at(std::size_t end);
    /// Stores value i, which make(request, out) makes in the target's type.
    template <class Make> bool make_one(std::size_t i, Make make);

    ParameterBlock block_;
    Constants constants_;
    alignas(64) double listed_[ParameterBlock::most_columns][constant_stride];
    LaneSort sort_;
    const EachFill& fill_;
    RuntimeDistribution one_;
    Target target_;
    std::size_t columns_;
    std::size_t first_ = 0;
    std::size_t count_ = 0;
};

/// Makes the block's values from one sequence, or returns false if its draws run out.
[[nodiscard]] bool make_in_order(EachBlock& block, Cursor& cursor, Isa isa);

} // namespace lanerng::detail
