// What the kernels of fill_each are given.
//
// Such a kernel checks a block's parameters in lanes, against limits that it derives from those
// beside the distribution's Spec. If any is outside them it gives up, and the driver takes the
// block one draw at a time. So errors and rare cases have only one path, and a distribution needs
// no kernel here to work.
#pragma once

#include "cpu/kernels/table.hpp"

#include <lanerng/detail/sequence/each.hpp>
#include <lanerng/distributions/detail/scaling.hpp>
#include <lanerng/distributions/detail/transformed_rejection.hpp>

namespace lanerng::detail {

struct EachJob {
    const ParameterBlock& parameters; ///< Padded to whole packs with copies of the last.
    std::size_t count;
    Target target;
    void* out; ///< It has room for one pack beyond the last value.

    // These return false if the draws run out.
    void* driver;
    bool (*fill)(void* driver, const Request& request, void* out, std::size_t count);
    bool (*take)(void* driver, void* tile, std::size_t count, Input input);
};

/// The most ids of a batch whose attempts run together.
inline constexpr std::size_t most_ids_at_once = 16 * pack_multiple;

/// A bit for each id.
using IdBits = std::array<u32, most_ids_at_once / 32>;

/// For each of two methods, the ids that use it.
using IdSort = std::array<IdBits, 2>;

/// The kernels of a distribution for a batch of ids. They do not call the job's driver.
struct IdKernels {
    struct Method {
        Shape shape;
        std::size_t value_size;
        /// One attempt with each of the job's parameters, as Plan::transform runs them. They may be
        /// those of the other method, whose results then mean nothing.
        void (*run)(const EachJob& job, const void* inputs, u32* accepted);
    };

    /// It sets neither bit for the ids that it leaves to the scalar loop.
    void (*sort)(const EachJob& job, IdSort& sort);
    Method methods[2];
};

struct EachKernels {
    /// By a distribution's place, for outputs of 8 bytes and of 4. Most are null.
    bool (*run[Catalogue::size][2])(const EachJob& job);
    /// Whether that asks its driver, once, for one value or input for each value. It then serves a
    /// batch of ids too.
    bool keeps_step[Catalogue::size];
    IdKernels by_id[Catalogue::size][2];

    /// The counts of pack_multiple multinomial vectors, of which only the first `count` are needed.
    /// In the last three arrays, category j of vector v is at [j * pack_multiple + v].
    void (*multinomials)(std::size_t count, std::size_t length, const double* trials,
                         const double* cells, const double* u, bool needs_refining, double* out);
};

/// The kernel of D for outputs of T: a struct with run(job). V is a pack of doubles.
template <class D, class T, class V> struct Each;

using Column = double[std::size(ParameterBlock{}.column[0])];

/// Integers that are below 2^51 in size, as doubles. Any other comes out at least that large.
template <class V> LANERNG_INLINE V load_integers(const double* from) {
    const auto moved = As<u64, V>::load(from) + (u64{1} << 51);
    return fma(small_to_double(moved >> 52), 0x1p52,
               small_to_double(moved & mantissa_field, -0x1p51));
}

/// False for NaN.
template <class V> LANERNG_INLINE bool are_within(const V& x, Limits range) {
    return mask_bits(both(range.least <= x, x <= range.most)) == (u64{2} << (V::size - 1)) - 1;
}

template <class V>
LANERNG_INLINE bool column_is_within(const EachJob& job, std::size_t column, Limits range) {
    for (std::size_t i = 0; i < job.count; i += V::size) {
        if (!are_within(V::load(job.parameters.column[column] + i), range)) {
            return false;
        }
    }
    return true;
}

/// The same for a scale, which may also be 0.
template <class V>
LANERNG_INLINE bool scales_are_within(const EachJob& job, std::size_t column, Limits range) {
    const bool all = column_is_within<V>(job, column, range);
    for (std::size_t i = 0; !all && i < job.count; ++i) {
        const double scale = job.parameters.column[column][i];
        if (!range.has(scale) && !is_plus_zero(scale)) {
            return false;
        }
    }
    return true;
}

/// Whether any lane has an event that one of these draws is too coarse for.
template <class V> LANERNG_INLINE bool has_rare_event(DrawTraits draws, const V& chance) {
    return draws.is_coarse && any(is_rarer(chance, rare_chance));
}

/// The means of counts that fit the output and need no spaced draws, if the variance is at most
/// `spread` times the mean.
template <class V> LANERNG_INLINE Limits usual_counts(Target target, double spread) {
    const double room = smaller(static_cast<double>(target.highest_integer()), largest_count);
    const double fitting = 2 * room - count_reach(Scalar<double, V>(room)).value;
    return {0, target.draws.has_coarse_pairs ? most_unspaced_variance / spread : fitting};
}

} // namespace lanerng::detail
