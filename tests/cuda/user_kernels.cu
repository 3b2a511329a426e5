#include "user_kernels.hpp"

#include "support/cases.hpp"
#include "support/golden.hpp"

#include <lanerng/cuda/fill.hpp>
#include <lanerng/cuda/integrate.cuh>
#include <lanerng/cuda/kernel_generator.hpp>

#define QUALIFIERS static __forceinline__ __host__ __device__
#include <curand_kernel.h>

namespace test {
namespace {

using namespace lanerng;

/// Out of line, so that each kernel need not compile its jumps again.
template <class E>
__device__ __noinline__ auto first_piece(const cuda::KernelGenerator<E>& parent) {
    return parent.stream(0).segment(0, 1000000);
}

template <class T, class E, class D>
__global__ void draw_many(cuda::KernelGenerator<E> parent, D d, T* out, std::size_t count) {
    auto rng = first_piece(parent);
    for (std::size_t i = 0; i < count; ++i) {
        out[i] = rng.template draw<T>(d);
    }
}

template <class T>
__global__ void draw_many(cuda::KernelGenerator<Mrg32k3a> rng, cuda::OnDevice<MultivariateNormal> d,
                          T* out, std::size_t count) {
    for (std::size_t i = 0; i < count; i += 3) {
        T x[3];
        rng.draw(d, x);
        memcpy(out + i, x, sizeof x);
    }
}

template <class D>
constexpr std::size_t count_for =
    std::is_same_v<D, MultivariateNormal> ? 3 * golden_triples : golden_count;

template <class T, class D> std::uint64_t hash_from_fill(const D& d) {
    std::vector<T> values(count_for<D>);
    Generator rng{Mrg32k3a::from_seed(golden_seed)};
    cuda::fill_host(rng, values, d);
    return hash_bytes(values.data(), values.size() * sizeof(T));
}

template <class T, class E, class D> std::uint64_t hash_from_kernel(const E& engine, const D& d) {
    const auto gpu = detail::open_gpu(nullptr);
    std::vector<T> values(count_for<D>);
    const auto memory = gpu->allocate(values.size() * sizeof(T));
    cuda::KernelSource source{Generator{engine}};
    T* const out = static_cast<T*>(memory.get());
    if constexpr (std::is_base_of_v<detail::TableView, D>) {
        draw_many<<<1, 1>>>(source.parent(), source.upload(d), out, values.size());
    } else {
        draw_many<<<1, 1>>>(source.parent(), d, out, values.size());
    }
    source.check();
    gpu->read(values.data(), memory.get(), values.size() * sizeof(T));
    return hash_bytes(values.data(), values.size() * sizeof(T));
}

/// `Noise` is a Keyed, or the checked form of one.
template <class Noise, class T>
__global__ void draw_by_address(Noise noise, std::uint64_t step, T* out) {
    const std::size_t column = blockIdx.x * blockDim.x + threadIdx.x;
    auto rng = noise.at(detail::golden::golden_id(column), step);
    for (std::size_t row = 0; row < 3 && column < golden_triples; ++row) {
        out[row * golden_triples + column] = rng.template draw<T>(Normal{});
    }
}

template <class T, class Noise>
std::uint64_t hash_by_address(const Noise& noise, std::uint64_t step) {
    const auto gpu = detail::open_gpu(nullptr);
    std::vector<T> values(3 * golden_triples);
    const auto memory = gpu->allocate(values.size() * sizeof(T));
    draw_by_address<<<golden_triples / 128 + 1, 128>>>(noise, step, static_cast<T*>(memory.get()));
    gpu->read(values.data(), memory.get(), values.size() * sizeof(T));
    return hash_bytes(values.data(), values.size() * sizeof(T));
}

__global__ void draw_one_each(cuda::KernelGenerator<Philox4x32> parent, std::uint64_t stream,
                              double mean, double* out) {
    out[threadIdx.x] = parent.stream(stream).substream(threadIdx.x).draw(Exponential{mean});
}

__global__ void find_items(Permutation order, std::uint64_t* out) {
    out[threadIdx.x] = order[threadIdx.x];
}

struct Smaller {
    __device__ double operator()(const double* x) const { return x[0] < x[1] ? x[0] : x[1]; }
};

} // namespace

lanerng::Estimate integrate_smaller_on_gpu(lanerng::Generator<lanerng::Mrg32k3a>& rng,
                                           const lanerng::Box& box,
                                           const lanerng::IntegrationOptions& options) {
    return cuda::integrate<2>(rng, Smaller{}, box, options);
}

std::map<std::string, std::uint64_t> hashes_from_kernels() {
    std::map<std::string, std::uint64_t> hashes;
    const auto engine = Mrg32k3a::from_seed(golden_seed);
    for_each_case([&]<class D>(const std::string& name, const D& d) {
        const std::string key =
            "mrg32k3a/" + name + (std::is_floating_point_v<Wide<D>> ? "/f" : "/i");
        // Each kernel takes a second to compile. Floats have the most to fear from these flags.
        if constexpr (std::is_floating_point_v<Wide<D>>) {
            hashes[key + "32"] = hash_from_kernel<float>(engine, d);
        } else {
            hashes[key + "64"] = hash_from_kernel<Wide<D>>(engine, d);
        }
    });
    for_each_user_case([&](const std::string& name, const auto& d) {
        hashes["mrg32k3a/" + name + "/f32"] = hash_from_kernel<float>(engine, d);
        hashes["mrg32k3a/" + name + "/f64"] = hash_from_fill<double>(d);
    });
    hashes["mrg32k3a/multivariate-normal/f32"] = hash_from_kernel<float>(engine, three_normals());
    hashes["mrg32k3a/multivariate-normal/f64"] = hash_from_fill<double>(three_normals());
    hashes["lehmer/normal/f32"] = hash_from_kernel<float>(Lehmer::from_seed(golden_seed), Normal{});
    hashes["mrg32k3a-53/normal/f64"] =
        hash_from_kernel<double>(Mrg32k3a53::from_seed(golden_seed), Normal{});
    hashes["xoshiro/normal/f64"] =
        hash_from_kernel<double>(Xoshiro256x8::from_seed(golden_seed), Normal{});
    hashes["philox/normal/f32"] =
        hash_from_kernel<float>(Philox4x32::from_seed(golden_seed), Normal{});
    hashes["philox-32/normal/f32"] =
        hash_from_kernel<float>(Halved<Philox4x32>::from_seed(golden_seed), Normal{});
    hashes["xoshiro-32/gamma(2.5)/f32"] =
        hash_from_kernel<float>(Halved<Xoshiro256x8>::from_seed(golden_seed), Gamma{2.5, 1.3});
    hashes["keyed/normal/f32"] =
        hash_by_address<float>(detail::golden::golden_keyed, detail::golden::golden_step);
    hashes["keyed/normal/f64"] = hash_from_checked_kernel(detail::golden::golden_step);
    return hashes;
}

std::uint64_t hash_from_checked_kernel(std::uint64_t step) {
    cuda::KernelSource<Mrg32k3a> source;
    const std::uint64_t hash =
        hash_by_address<double>(source.checked(detail::golden::golden_keyed), step);
    source.check();
    return hash;
}

void run_failing_kernel() { hash_from_kernel<std::int64_t>(Mrg32k3a(), Geometric{1.5}); }

std::pair<double, bool> run_failing_kernel_unchecked() {
    const auto gpu = detail::open_gpu(nullptr);
    const auto memory = gpu->allocate(sizeof(double));
    double value = 0;
    try {
        const cuda::KernelSource<Philox4x32> source;
        draw_one_each<<<1, 1>>>(source.parent(), 0, -1, static_cast<double*>(memory.get()));
        gpu->read(&value, memory.get(), sizeof value);
    } catch (const std::invalid_argument&) {
        return {value, true};
    }
    return {value, false};
}

void launch_twice(std::uint64_t first_stream, std::uint64_t second_stream) {
    const auto gpu = detail::open_gpu(nullptr);
    const auto memory = gpu->allocate(64 * sizeof(double));
    cuda::KernelSource<Philox4x32> source;
    const auto parent = source.parent();
    for (const std::uint64_t stream : {first_stream, second_stream}) {
        draw_one_each<<<1, 64>>>(parent, stream, 1, static_cast<double*>(memory.get()));
    }
    source.check();
}

std::vector<std::uint64_t> order_from_kernel() {
    const auto gpu = detail::open_gpu(nullptr);
    std::vector<std::uint64_t> items(100);
    const auto memory = gpu->allocate(items.size() * sizeof(std::uint64_t));
    find_items<<<1, 100>>>(Permutation(1000, 5), static_cast<std::uint64_t*>(memory.get()));
    gpu->read(items.data(), memory.get(), items.size() * sizeof(std::uint64_t));
    return items;
}

void run_kernel_on_threads(unsigned threads) {
    cuda::KernelSource source{Generator<Mrg32k3a>(Mrg32k3a{})};
    draw_many<<<1, threads>>>(source.parent(), Uniform{}, static_cast<double*>(nullptr), 0);
    source.check();
}

std::vector<double> curand_on_host(std::uint64_t seed, std::uint64_t subsequence,
                                   std::uint64_t offset, std::size_t count) {
    curandStateMRG32k3a_t state;
    curand_init(seed, subsequence, offset, &state);
    std::vector<double> z(count);
    for (double& each : z) {
        each = curand_MRG32k3a(&state);
    }
    return z;
}

} // namespace test
