// The kernels of formulas. An instruction set's header comes before this, in a file of their own.
#pragma once

#include "operation_table.hpp"

#include <lanerng/formula/compute.hpp>

namespace lanerng::detail {

template <class V, Op Which, unsigned Constants>
[[gnu::flatten]] void run_operation(const double* a, const double* b, const double* c, double* out,
                                    std::size_t count) {
    const auto fixed = [](unsigned k, const double* from) LANERNG_INLINE_LAMBDA {
        return V((Constants >> k & 1) != 0 ? *from : 0.0);
    };
    constexpr unsigned operands = operands_of(Which);
    const V constants[] = {fixed(0, a), fixed(1, b), fixed(2, c)};
    for (std::size_t i = 0; i < count; i += V::size) {
        const auto operand = [&](unsigned k, const double* from) LANERNG_INLINE_LAMBDA {
            return k >= operands || (Constants >> k & 1) != 0 ? constants[k] : V::load(from + i);
        };
        compute<Which>(operand(0, a), operand(1, b), operand(2, c)).store(out + i);
    }
}

template <class V, SharedLoop Which>
[[gnu::flatten]] void run_shared(const double* x, const double* y, const double* constants,
                                 double* out, std::size_t count) {
    const V factor = constants[0];
    const V shift = constants[1];
    for (std::size_t i = 0; i < count; i += V::size) {
        compute<Which>(V::load(x + i), V::load(y + i), factor, shift).store(out + i);
    }
}

template <class V>
[[gnu::flatten]] void find_counters(const double* seeds, std::size_t count, Counters out) {
    using Bits = As<u64, V>;
    for (std::size_t i = 0; i < count; i += V::size) {
        u64 halves[2 * V::size];
        LANERNG_UNROLL
        for (std::size_t k = 0; k < 4 * V::size; k += V::size) {
            counter_word(V::load(seeds + 4 * i + k)).store(reinterpret_cast<char*>(halves) + 4 * k);
        }
        (Bits::template load_every<2>(halves, 0) & counter_mask).store(out.lows + i);
        Bits::template load_every<2>(halves, 1).store(out.highs + i);
    }
}

/// The blocks of several addresses run side by side, and share some of their first rounds.
template <class V, std::size_t Addresses>
[[gnu::flatten, gnu::noinline]] void find_words(Counters counters, u32 first, std::size_t count,
                                                u64* out, std::size_t stride) {
    using Bits = As<u64, V>;
    for (std::size_t i = 0; i < count; i += V::size) {
        const Bits low = Bits::load(counters.lows + i);
        const Bits high = Bits::load(counters.highs + i);
        if constexpr (Addresses == 1) {
            const Two<Bits> words = words_at(low, high, Bits(first));
            words.first.store(out + i);
            words.second.store(out + stride + i);
        } else {
            using Wide = typename Bits::template Resized<Addresses * V::size>;
            constexpr std::size_t parts = V::size / V::width;
            const auto repeated = [](const Bits& x) LANERNG_INLINE_LAMBDA {
                return Wide::make([&](std::size_t k)
                                      LANERNG_INLINE_LAMBDA { return x.part[k % parts]; });
            };
            const Two<Wide> words = words_at(repeated(low), repeated(high),
                                             Wide::make([&](std::size_t k) LANERNG_INLINE_LAMBDA {
                                                 return Bits(first + k / parts).part[0];
                                             }));
            LANERNG_UNROLL
            for (std::size_t row = 0; row < 2 * Addresses; ++row) {
                Bits::make([&](std::size_t k) LANERNG_INLINE_LAMBDA {
                    return (row % 2 == 0 ? words.first : words.second).part[row / 2 * parts + k];
                }).store(out + row * stride + i);
            }
        }
    }
}

template <class I>
void words_of_samples(Counters counters, u32 first, std::size_t addresses, std::size_t count,
                      u64* out, std::size_t stride) {
    using Short = typename I::ShortLanes;
    u32 done = 0;
    if constexpr (Short::size > 1) {
        constexpr u32 together = I::PhiloxLanes::size / Short::size;
        for (; done + together <= addresses; done += together) {
            find_words<Short, together>(counters, first + done, count, out + 2 * stride * done,
                                        stride);
        }
    }
    for (; done < addresses; ++done) {
        find_words<typename I::FormulaLanes, 1>(counters, first + done, count,
                                                out + 2 * stride * done, stride);
    }
}

template <class V, Op Which, unsigned... Constants>
consteval void add_operation(OperationKernels& table,
                             std::integer_sequence<unsigned, Constants...> /*forms*/) {
    ((table.rows[static_cast<u32>(Which)][Constants] = run_operation<V, Which, Constants>), ...);
}

template <class I> consteval OperationKernels make_operations() {
    using V = typename I::FormulaLanes;
    static_assert(shortest_row % V::size == 0);
    OperationKernels table{{}, {}, find_counters<V>, words_of_samples<I>};
#define LANERNG_ADD(name, operands, value)                                                         \
    add_operation<V, Op::name>(table,                                                              \
                               std::make_integer_sequence<unsigned, (1U << (operands)) - 1>{});
    LANERNG_OPERATIONS(LANERNG_ADD)
#undef LANERNG_ADD
#define LANERNG_ADD(name, value)                                                                   \
    table.shared[static_cast<u32>(SharedLoop::name)] = run_shared<V, SharedLoop::name>;
    LANERNG_SHARED_LOOPS(LANERNG_ADD)
#undef LANERNG_ADD
    add_operation<V, Op::settle>(table, std::integer_sequence<unsigned, 1>{});
    return table;
}

namespace kernels::LANERNG_ISA_NAME {
extern const OperationKernels operations;
// NOLINTNEXTLINE(misc-definitions-in-headers): one file for each instruction set includes this.
constinit const OperationKernels operations = make_operations<InstructionSet>();
} // namespace kernels::LANERNG_ISA_NAME

} // namespace lanerng::detail
