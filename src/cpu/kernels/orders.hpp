// The kernels of permutations, and of draws that have a row of parameters each. An instruction
// set's header comes before this.
#pragma once

#include "order_table.hpp"

#include <lanerng/detail/sequence/bijection.hpp>
#include <lanerng/distributions/detail/categorical.hpp>
#include <lanerng/distributions/dirichlet.hpp>

namespace lanerng::detail {

template <class V, bool IsInverse>
[[gnu::flatten]] void permute_in_lanes(const Bijection& shared, u64* values, std::size_t count) {
    using Bits = As<u64, V>;
    const Bijection order = shared; // A local copy need not be read again after each store.
    for (std::size_t i = 0; i < count; i += V::size) {
        u64 left = ~u64{0} >> (64 - V::size);
        if (order.size > Bijection::most_listed) {
            const Bits moved = order.trip<IsInverse>(Bits::load(values + i));
            moved.store(values + i);
            left = mask_bits(is_one((Bits(order.size - 1) - moved) >> 63));
        }
        for (; left != 0; left &= left - 1) {
            u64& value = values[i + static_cast<std::size_t>(__builtin_ctzll(left))];
            value = order.at<IsInverse, V>(value);
        }
    }
}

template <class V>
[[gnu::flatten]] bool choose_in_short_rows(double* cells, std::size_t length, bool are_logits,
                                           const double* u, std::size_t count, u64* out) {
    for (std::size_t lane = 0; lane < count; lane += V::size) {
        As<u64, V> places;
        if (!categorical::place_in_short_rows(V::load(u + lane), cells + lane, pack_multiple,
                                              length, are_logits, places)) {
            return false;
        }
        places.store(out + lane);
    }
    return true;
}

template <class V, bool AreLogits>
[[gnu::flatten]] bool weigh_long_row(double* row, std::size_t length, double* totals) {
    using namespace categorical;
    using R = Scalar<double, V>;
    V tops = no_chance(AreLogits);
    for (std::size_t j = 0; j < length; j += V::size) {
        tops = highest(tops, V::load(row + j), AreLogits);
    }
    double partial[partials];
    tops.store(partial);
    for (std::size_t half = V::size / 2; half != 0; half /= 2) {
        for (std::size_t k = 0; k < half; ++k) {
            partial[k] = max(R(partial[k]), partial[half + k]).value;
        }
    }
    const double top = partial[0];
    if (!can_choose(R(top), AreLogits)) {
        return false;
    }
    R total = 0.0;
    for (std::size_t first = 0; first < length; first += block) {
        const std::size_t end = smaller(length, first + block);
        for (std::size_t lane = 0; lane < partials; lane += V::size) {
            V sum = 0.0;
            for (std::size_t j = first + lane; j < end; j += partials) {
                const V own = weight(V::load(row + j), V(top), AreLogits);
                own.store(row + j);
                sum = sum + own;
            }
            sum.store(partial + lane);
        }
        total = total + block_sum<R>(partial);
        *totals++ = total.value;
    }
    return true;
}

template <class V>
[[gnu::flatten]] void dirichlets(const double* alphas, std::size_t length, bool in_logs,
                                 const double* z, std::size_t count, double* out) {
    using Sampler = DirichletSampler<double>;
    for (std::size_t lane = 0; lane < count; lane += V::size) {
        const auto gamma_at = [&](u64 j) LANERNG_INLINE_LAMBDA {
            return Sampler::gamma_in_lanes(V::load(alphas + j * pack_multiple + lane),
                                           Retries<V>::of(z + lane, pack_multiple, j, length),
                                           in_logs);
        };
        Sampler::shares<V>(length, in_logs, gamma_at, pack_multiple, out + lane);
    }
}

namespace kernels::LANERNG_ISA_NAME {
extern const OrderKernels orders;
// NOLINTNEXTLINE(misc-definitions-in-headers): one file for each instruction set includes this.
constinit const OrderKernels orders = []<class V>(std::type_identity<V> /*pack*/) {
    return OrderKernels{{permute_in_lanes<V, false>, permute_in_lanes<V, true>},
                        choose_in_short_rows<V>,
                        {weigh_long_row<V, false>, weigh_long_row<V, true>},
                        dirichlets<InstructionSet::ShortLanes>};
}(std::type_identity<InstructionSet::FormulaLanes>{});
} // namespace kernels::LANERNG_ISA_NAME

} // namespace lanerng::detail
