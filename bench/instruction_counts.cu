// Kernels that make VALUES values in straight-line code. scripts/bench-cuda builds them twice, and
// the growth of each gives its instructions for one value, free of set-up and of rare subroutines.
#include <lanerng/catalogue.hpp>
#include <lanerng/cuda/detail/fill_bodies.hpp>

#include <curand_kernel.h>

using namespace lanerng::detail;

using lanerng::Mrg32k3a;
using lanerng::Philox4x32;

template <class E, class S>
__device__ void ours(E* state, const S& sampler, typename S::Value* out) {
    OnlyEngine<E> engine;
    E& own = engine.template as<E>() = state[threadIdx.x];
    engine.kind = kind_of<E>;
    if constexpr (std::same_as<E, Philox4x32>) {
        EngineTraits<E>::state_of(own).half = 0; // At a block's start, as cuRAND's calls assume.
    }
#pragma unroll
    for (unsigned i = 0; i < VALUES; i += S::gives) {
        fill_row<Scalar<double, void>>(engine, sampler, 1, out + threadIdx.x * VALUES + i);
    }
    state[threadIdx.x] = own;
}

template <class State, class T, class Draw>
__device__ void theirs(State* state, T* out, Draw draw) {
    State own = state[threadIdx.x];
    using Values = decltype(draw(&own));
#pragma unroll
    for (unsigned i = 0; i < VALUES; i += sizeof(Values) / sizeof(T)) {
        const Values values = draw(&own);
        memcpy(out + threadIdx.x * VALUES + i, &values, sizeof values);
    }
    state[threadIdx.x] = own;
}

#define ROW(name, T, Sampler, OnWords, mrg_call, philox_call)                                      \
    extern "C" __global__ void name##_lanerng(Mrg32k3a* state, Sampler<T> sampler, T* out) {       \
        ours(state, sampler, out);                                                                 \
    }                                                                                              \
    extern "C" __global__ void name##_words(Philox4x32* state, OnWords<T> sampler, T* out) {       \
        ours(state, sampler, out);                                                                 \
    }                                                                                              \
    extern "C" __global__ void name##_mrg(curandStateMRG32k3a_t* state, T* out) {                  \
        theirs(state, out, [](auto* s) { return mrg_call; });                                      \
    }                                                                                              \
    extern "C" __global__ void name##_philox(curandStatePhilox4_32_10_t* state, T* out) {          \
        theirs(state, out, [](auto* s) { return philox_call; });                                   \
    }

ROW(uniform_f64, double, StandardUniformSampler, StandardUniformSampler, curand_uniform_double(s),
    curand_uniform2_double(s))
ROW(uniform_f32, float, StandardUniformSampler, StandardUniformSampler, curand_uniform(s),
    curand_uniform4(s))
ROW(normal_f64, double, BoxMullerSampler, ZigguratNormal, curand_normal2_double(s),
    curand_normal2_double(s))
ROW(normal_f32, float, BoxMullerSampler, ZigguratNormal, curand_normal2(s), curand_normal4(s))
