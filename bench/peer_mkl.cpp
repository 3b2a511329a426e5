// oneMKL: every method that it offers, on its best path for the instruction set that we use.
#include "harness.hpp"

#include <lanerng/options.hpp>

#include <mkl_service.h>
#include <mkl_vsl.h>

#include <fstream>
#include <random>
#include <stdexcept>

// Without this, oneMKL takes a slower path on AMD processors. Releases after 2024.2 ignore it.
extern "C" int mkl_serv_intel_cpu_true() { return 1; }

namespace bench {
namespace {

using Stream = std::shared_ptr<void>;

void check(int status) {
    if (status != VSL_STATUS_OK) {
        throw std::runtime_error("oneMKL failed with status " + std::to_string(status));
    }
}

Stream new_stream(int generator) {
    VSLStreamStatePtr stream = nullptr;
    check(vslNewStream(&stream, generator, 12345));
    return {stream, [](VSLStreamStatePtr each) { vslDeleteStream(&each); }};
}

/// The library of kernels that oneMKL chose.
std::string loaded_kernels() {
    std::ifstream maps("/proc/self/maps");
    for (std::string line; std::getline(maps, line);) {
        if (const std::size_t at = line.find("libmkl_vml_"); at != std::string::npos) {
            return line.substr(at);
        }
    }
    return "unknown";
}

struct Engine {
    std::string name;
    Stream stream;

    /// `generate` is one of oneMKL's v?Rng functions.
    template <class T, class Generate, class... Parameters>
    void add(const std::string& distribution, const std::string& method_name, const Sizes& sizes,
             Generate generate, int method, Parameters... parameters) const {
        bench::add<T>(name + "/" + distribution, "mkl." + method_name, sizes,
                      [=, own = stream](std::span<T> out) {
                          check(generate(method, own.get(), static_cast<int>(out.size()),
                                         out.data(), parameters...));
                      });
    }
};

/// The double or the float form of a function.
template <class T, class Double, class Float> auto pick(Double for_double, Float for_float) {
    if constexpr (std::is_same_v<T, double>) {
        return for_double;
    } else {
        return for_float;
    }
}

template <class T> void add_reals(const Engine& engine) {
    const bool sweep = std::is_same_v<T, double> && engine.name == "mrg32k3a";
    const Sizes& sizes = sweep ? every_size : short_and_headline;
    const T zero = 0;
    const T one = 1;
    engine.add<T>("uniform", "std", sizes, pick<T>(vdRngUniform, vsRngUniform),
                  VSL_RNG_METHOD_UNIFORM_STD, zero, one);
    engine.add<T>("exponential", "icdf", short_and_headline,
                  pick<T>(vdRngExponential, vsRngExponential), VSL_RNG_METHOD_EXPONENTIAL_ICDF,
                  zero, one);
    const auto gaussian = pick<T>(vdRngGaussian, vsRngGaussian);
    engine.add<T>("normal", "icdf", sizes, gaussian, VSL_RNG_METHOD_GAUSSIAN_ICDF, zero, one);
    engine.add<T>("normal", "boxmuller2", sizes, gaussian, VSL_RNG_METHOD_GAUSSIAN_BOXMULLER2, zero,
                  one);
    engine.add<T>("normal", "boxmuller", only_headline, gaussian, VSL_RNG_METHOD_GAUSSIAN_BOXMULLER,
                  zero, one);
}

void add_engine(const std::string& name, int generator) {
    const Engine engine{name, new_stream(generator)};
    add_reals<double>(engine);
    add_reals<float>(engine);
    engine.add<int>("geometric", "icdf", short_and_headline, viRngGeometric,
                    VSL_RNG_METHOD_GEOMETRIC_ICDF, 0.3);
    engine.add<int>("bernoulli", "icdf", only_headline, viRngBernoulli,
                    VSL_RNG_METHOD_BERNOULLI_ICDF, 0.3);
    engine.add<int>("equilikely", "std", only_headline, viRngUniform, VSL_RNG_METHOD_UNIFORM_STD, 1,
                    7);
    add_scalar<double>(
        name + "/discard", "mkl.skip", {256},
        [stream = engine.stream, counts = std::mt19937_64()]() mutable {
            check(vslSkipAheadStream(stream.get(), static_cast<long long>(counts() >> 1)));
            return 0;
        });
}

const Suite suite([] {
    if (lanerng::active_isa() == lanerng::Isa::avx2) {
        mkl_enable_instructions(MKL_ENABLE_AVX2);
    }
    mkl_set_threading_layer(MKL_THREADING_SEQUENTIAL);
    add_engine("mrg32k3a", VSL_BRNG_MRG32K3A);
    add_engine("lehmer", VSL_BRNG_MCG31);
    char version[200] = {};
    mkl_get_version_string(version, sizeof version - 1);
    benchmark::AddCustomContext("mkl", version);
    benchmark::AddCustomContext("mkl_kernels", loaded_kernels());
});

} // namespace
} // namespace bench
