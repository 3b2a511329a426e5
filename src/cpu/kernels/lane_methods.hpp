// What the kernels for changing parameters give the drivers.
#pragma once

#include "table.hpp"

#include <lanerng/detail/sequence/each.hpp>

namespace lanerng::detail {

/// A multiple of the size of the packs that make attempts which may be rejected.
inline constexpr std::size_t short_pack = 16;

/// A row for each parameter or constant, with a place for each value.
struct Rows {
    const double* cells;
    std::size_t stride;

    [[nodiscard]] LANERNG_INLINE const double* row(std::size_t k) const {
        return cells + k * stride;
    }
    [[nodiscard]] LANERNG_INLINE Rows from(std::size_t first) const {
        return {cells + first, stride};
    }
};

inline constexpr std::size_t most_constants = most_sampler_bytes / 8;
inline constexpr std::size_t constant_stride = 224;
/// The constants of some values' samplers.
struct alignas(64) Constants {
    double cells[most_constants * constant_stride];

    [[nodiscard]] Rows rows() const { return {cells, constant_stride}; }
};

/// One of a distribution's samplers, in lanes that each have parameters of their own. Its kernels
/// read and write whole packs, whose lanes must all have parameters that suit it.
struct LaneMethod {
    Shape shape;
    std::size_t value_size;
    /// Only if it rejects, since an attempt may then be made again.
    void (*derive)(Rows parameters, Target target, std::size_t count, double* constants) = nullptr;
    /// One attempt for each value, as Plan::transform makes them. The rows are the constants if it
    /// has those, and otherwise the parameters.
    void (*run)(Rows rows, Target target, const void* inputs, std::size_t count, void* out,
                u32* accepted) = nullptr;

    [[nodiscard]] std::size_t attempt_bytes() const { return shape.takes * size_of(shape.input); }
};

/// The method of each value in a block. Those that have none are left to the scalar loop.
struct LaneSort {
    static constexpr std::size_t most = 4;
    static constexpr std::size_t none = most;
    static constexpr std::size_t words = ParameterBlock::capacity / 64 + 1;

    std::size_t count = 0;
    const LaneMethod* methods[most];
    u64 bits[most][words];
    /// If it is in the catalogue, the one method reads the values of this distribution.
    u32 standard_index = Catalogue::size;
    alignas(8) unsigned char standard[most_parameter_bytes];

    [[nodiscard]] bool has_standard() const { return standard_index != Catalogue::size; }

    /// For lanes of one pack.
    LANERNG_INLINE void add(const LaneMethod& method, std::size_t first, u64 lanes) {
        std::size_t m = 0;
        while (m < count && methods[m] != &method) {
            ++m;
        }
        if (m == count) {
            methods[count++] = &method;
            __builtin_memset(bits[m], 0, sizeof bits[m]);
        }
        bits[m][first / 64] |= lanes << first % 64;
    }

    [[nodiscard]] std::size_t method_of(std::size_t i) const {
        std::size_t found = none;
        for (std::size_t m = 0; m < count; ++m) {
            found = (bits[m][i / 64] >> i % 64 & 1) != 0 ? m : found;
        }
        return found;
    }

    /// The first value from i on that has not method m. With `none`, the first that has no method.
    [[nodiscard]] std::size_t end_of(std::size_t m, std::size_t i) const {
        for (;; i += 64 - i % 64) {
            u64 same = 0;
            for (std::size_t k = 0; k < count; ++k) {
                same |= k == m || m == none ? bits[k][i / 64] : 0;
            }
            if (const u64 others = ~same >> i % 64; others != 0) {
                return i + static_cast<std::size_t>(__builtin_ctzll(others));
            }
        }
    }
};

} // namespace lanerng::detail
