// Runs the samplers of vectors. V is a pack of doubles, or one lane.
#pragma once

#include "table.hpp"

namespace lanerng::detail {

template <class V, std::size_t K, class S>
LANERNG_INLINE void store_coordinates(const S& sampler, std::size_t i, const double* rows,
                                      std::size_t width, double* out) {
    for (std::size_t lane = 0; lane < width; lane += V::size) {
        V x[K];
        sampler.coordinates(i, rows + lane, width, x);
        LANERNG_UNROLL
        for (std::size_t k = 0; k < K; ++k) {
            x[k].store(out + (i + k) * width + lane);
        }
    }
}

/// Three coordinates at a time keep twelve registers busy for each four that are loaded.
template <class V, class S>
[[gnu::flatten]] void find_coordinates(const void* bytes, const double* rows, std::size_t width,
                                       double* out) {
    const auto sampler = sampler_at<S>(bytes);
    if constexpr (S::kind == Kind::coupled) {
        for (std::size_t lane = 0; lane < width; lane += V::size) {
            sampler.template whole<V>(rows + lane, width, out + lane);
        }
    } else {
        std::size_t i = 0;
        for (; i + 3 <= sampler.length(); i += 3) {
            store_coordinates<V, 3>(sampler, i, rows, width, out);
        }
        for (; i < sampler.length(); ++i) {
            store_coordinates<V, 1>(sampler, i, rows, width, out);
        }
    }
}

/// For a single vector, whose coordinates may run in lanes of W.
template <class W, class S>
[[gnu::flatten]] void find_one_vector(const void* bytes, const double* z, std::size_t /*width*/,
                                      double* out) {
    using R = Scalar<double, W>;
    const auto sampler = sampler_at<S>(bytes);
    if constexpr (requires { sampler.template one<W>(z, out); }) {
        sampler.template one<W>(z, out);
    } else if constexpr (S::kind == Kind::coupled) {
        sampler.template whole<R>(z, 1, out);
    } else { // Each sum must run in order, so eight run side by side.
        std::size_t i = 0;
        for (; i + 8 <= sampler.length(); i += 8) {
            store_coordinates<R, 8>(sampler, i, z, 1, out);
        }
        for (; i < sampler.length(); ++i) {
            store_coordinates<R, 1>(sampler, i, z, 1, out);
        }
    }
}

template <class S> struct WithWideValues;
template <template <class> class S, class T> struct WithWideValues<S<T>> {
    using Type = S<std::conditional_t<std::floating_point<T>, double, u64>>;
};

inline constexpr std::size_t shortest_lanes = 4;

/// Adding a product with 0 changes no sum but -0, and any mean but -0 then hides that.
template <class S> LANERNG_INLINE bool suits_short_vectors(const S& sampler) {
    bool suits = sampler.length() <= shortest_lanes;
    for (std::size_t i = 0; suits && i < sampler.length(); ++i) {
        suits = bit_cast<u64>(sampler.mean(i)) != u64{1} << 63;
    }
    return suits;
}

/// The sums of coordinates(), with a coordinate in each lane, so that nothing is transposed.
template <class V, class S>
[[gnu::flatten]] void find_short_vectors(const void* bytes, const double* z, std::size_t vectors,
                                         void* out) {
    using T = typename S::Value;
    using W = typename V::template Resized<larger(shortest_lanes, V::width)>;
    constexpr std::size_t run = 64;
    const auto sampler = sampler_at<S>(bytes);
    const std::size_t n = sampler.length();
    double cells[shortest_lanes + 1][W::size] = {};
    for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = 0; j < n; ++j) {
            cells[j][i] = sampler.factor(i, j);
        }
        cells[shortest_lanes][i] = sampler.mean(i);
    }
    const W columns[] = {W::load(cells[0]), W::load(cells[1]), W::load(cells[2]),
                         W::load(cells[3])};
    const W means = W::load(cells[shortest_lanes]);
    alignas(64) double sums[run * shortest_lanes + V::size] = {};
    T* values = static_cast<T*>(out);
    for (std::size_t first = 0; first < vectors; first += run) {
        const std::size_t count = smaller(run, vectors - first) * n;
        for (std::size_t at = 0; at < count; at += n) {
            W sum = 0.0;
            LANERNG_UNROLL
            for (std::size_t j = 0; j < shortest_lanes; ++j) {
                sum = fma(W(z[at + smaller(j, n - 1)]), columns[j], sum);
            }
            (sum + means).store(sums + at);
        }
        std::size_t i = 0;
        for (; i + V::size <= count; i += V::size) {
            to_real<T>(V::load(sums + i)).store(values + i);
        }
        for (; i < count; ++i) {
            values[i] = static_cast<T>(sums[i]);
        }
        z += count;
        values += count;
    }
}

} // namespace lanerng::detail
