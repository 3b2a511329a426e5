// The kernels for parameters that change with each value, which all come from Spec<D>::plan_lanes.
// W is a pack of doubles.
#pragma once

#include "attempts.hpp"
#include "lane_methods.hpp"

namespace lanerng::detail {

template <class D, class W>
LANERNG_INLINE void plan_pack(Rows parameters, std::size_t first, Target target, auto& lanes) {
    const W p[] = {W::load(parameters.row(0) + first), W::load(parameters.row(1) + first),
                   W::load(parameters.row(2) + first), W::load(parameters.row(3) + first)};
    Spec<D>::plan_lanes(p, target, lanes);
}

/// Runs plan_lanes for its one sampler of that type. The compiler drops all the rest.
template <class Made> struct Picker {
    Rows parameters;
    Made made{};

    template <class Mask> static void require(const Mask& /*mask*/) {}
    template <class Mask> static void exclude(const Mask& /*mask*/) {}
    [[nodiscard]] i64 shared(std::size_t k) const { return bit_cast<i64>(*parameters.row(k)); }
    template <class Make> void use([[maybe_unused]] Make make) {
        if constexpr (std::same_as<decltype(make()), Made>) {
            made = make();
        }
    }
    void use(const auto& /*mask*/, auto make) { use(make); }
    void use_on(const auto& /*standard*/, auto make) { use(make); }
};

template <class D, class W, class Made>
LANERNG_INLINE Made made_for(Rows parameters, std::size_t first, Target target) {
    Picker<Made> picker{parameters};
    plan_pack<D, W>(parameters, first, target, picker);
    return picker.made;
}

template <class D, class W, class S>
[[gnu::flatten]] void run_on_parameters(Rows parameters, Target target, const void* inputs,
                                        std::size_t count, void* out, u32* /*accepted*/) {
    run_attempts<W, S>(
        [&](std::size_t i)
            LANERNG_INLINE_LAMBDA { return made_for<D, W, S>(parameters, i, target); },
        inputs, count, out, nullptr);
}

template <class D, class W, class Made>
[[gnu::flatten]] void derive_constants(Rows parameters, Target target, std::size_t count,
                                       double* constants) {
    static_assert(sizeof(Made) % sizeof(W) == 0 && sizeof(Made) / sizeof(W) <= most_constants);
    for (std::size_t i = 0; i < count; i += W::size) {
        const Made made = made_for<D, W, Made>(parameters, i, target);
        LANERNG_UNROLL
        for (std::size_t k = 0; k < sizeof made / sizeof(W); ++k) {
            W::load(reinterpret_cast<const char*>(&made) + k * sizeof(W))
                .store(constants + k * constant_stride + i);
        }
    }
}

/// Each member of S is lanes of Real.
template <class W, class S, class Real>
[[gnu::flatten]] void run_on_constants(Rows constants, Target /*target*/, const void* inputs,
                                       std::size_t count, void* out, u32* accepted) {
    const auto sampler_for = [&](std::size_t i) LANERNG_INLINE_LAMBDA {
        using X = As<Real, W>;
        S sampler;
        LANERNG_UNROLL
        for (std::size_t k = 0; k < sizeof sampler / sizeof(X); ++k) {
            to_real<Real>(W::load(constants.cells + k * constant_stride + i))
                .store(reinterpret_cast<char*>(&sampler) + k * sizeof(X));
        }
        return sampler;
    };
    run_attempts<W, S>(sampler_for, inputs, count, out, accepted);
}

template <class D, class W, class Made, class S = Made, class Real = double>
consteval LaneMethod lane_method() {
    if constexpr (requires { typename S::Narrowed; }) {
        return lane_method<D, W, Made, typename S::Narrowed, float>();
    } else {
        LaneMethod method{{S::kind, S::input, S::takes, S::rejects}, sizeof(typename S::Value)};
        if constexpr (S::rejects) {
            method.derive = derive_constants<D, W, Made>;
            method.run = run_on_constants<W, S, Real>;
        } else {
            method.run = run_on_parameters<D, W, S>;
        }
        return method;
    }
}

/// Runs plan_lanes for its choices alone.
template <class D, class W> struct Sorter {
    Rows parameters;
    std::size_t first;
    LaneSort& sort;
    u64 left = (u64{1} << W::size) - 1;

    void require(const typename W::Mask& mask) { left &= mask_bits(mask); }
    void exclude(const typename W::Mask& mask) { left &= ~mask_bits(mask); }

    i64 shared(std::size_t k) {
        const auto own = bit_cast<u64>(*parameters.row(k));
        const auto changed = As<u64, W>::load(parameters.row(k) + first) ^ own;
        require(small_to_double((changed | changed >> 32) & 0xffffffffU) <= 0.0);
        return static_cast<i64>(own);
    }

    template <class Make> void use(Make /*make*/) { place<std::invoke_result_t<Make>>(left); }
    template <class Make> void use(const typename W::Mask& mask, Make /*make*/) {
        place<std::invoke_result_t<Make>>(left & mask_bits(mask));
    }
    template <class Standard> void use_on(const Standard& standard, auto make) {
        if (first == 0) {
            sort.standard_index = Catalogue::index_of<Standard>();
            __builtin_memcpy(sort.standard, &standard, sizeof standard);
        }
        use(make);
    }

private:
    template <class Made> void place(u64 lanes) {
        static constexpr LaneMethod method = lane_method<D, W, Made>();
        if (lanes != 0) {
            sort.add(method, first, lanes);
            left &= ~lanes;
        }
    }
};

template <class D, class W>
[[gnu::flatten]] void sort_lanes(Rows parameters, Target target, std::size_t count,
                                 LaneSort& sort) {
    for (std::size_t i = 0; i < count; i += W::size) {
        Sorter<D, W> sorter{parameters, i, sort};
        plan_pack<D, W>(parameters, i, target, sorter);
    }
}

} // namespace lanerng::detail
