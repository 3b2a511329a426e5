// One block of a fill whose parameters differ for each value.
#pragma once

#include "cpu/kernels/each/job.hpp"
#include "distributions/names.hpp"

namespace lanerng::detail {

class EachBlock {
public:
    /// Below this many values, the scalar loop is quicker than a kernel.
    static constexpr std::size_t fewest_for_kernel = 8;

    EachBlock(const Kernels& kernels, u32 distribution, OutputType type, ParameterSource source,
              void* out);

    /// Moves to `count` values, from value `first` of the fill on.
    void fetch(std::size_t first, std::size_t count);

    /// Whether a kernel may make the values. Their type is then wide_type().
    [[nodiscard]] bool suits_kernels() const;
    [[nodiscard]] OutputType wide_type() const { return wide_; }
    [[nodiscard]] std::size_t columns() const { return columns_; }

    /// A kernel's job, without its driver.
    [[nodiscard]] EachJob job(DrawTraits draws) {
        return {block_, count_, {draws, wide_}, values_, nullptr, nullptr, nullptr};
    }
    /// Stores what a kernel has made in the fill's output.
    void store() const;

    /// Stores value i of the block by the scalar loop, or returns false if the draws run out.
    [[nodiscard]] bool draw(Cursor& cursor, std::size_t i);

private:
    [[nodiscard]] char* place(std::size_t i) const { return out_ + (first_ + i) * size_of(type_); }

    ParameterBlock block_;
    alignas(64) Column values_;
    const Kernels& kernels_;
    RuntimeDistribution one_;
    ParameterSource source_;
    char* out_;
    std::size_t columns_;
    std::size_t first_ = 0;
    std::size_t count_ = 0;
    OutputType type_;
    OutputType wide_;
};

} // namespace lanerng::detail
