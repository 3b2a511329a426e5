// oneMKL: every method that it offers, on its best path for the instruction set that we use.
#include "accuracy.hpp"
#include "asian.hpp"

#include <lanerng/options.hpp>

#include <mkl_service.h>
#include <mkl_vml.h>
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

/// For Sobol points, the seed is the number of dimensions.
Stream new_stream(int generator, int seed = 12345) {
    VSLStreamStatePtr stream = nullptr;
    check(vslNewStream(&stream, generator, seed));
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

/// The method is judged at the draws as doubles and as it rounds them to T, and the better counts.
template <class T, class Generate>
void add_error(const Engine& engine, const std::string& distribution,
               const std::string& method_name, Generate generate, int method, Formula formula) {
    const auto from_start = [&]<class U>(auto function, int way, U zero) {
        std::vector<U> out(accuracy_count);
        check(function(way, new_stream(vslGetStreamStateBrng(engine.stream.get())).get(),
                       accuracy_count, out.data(), zero, 1));
        return out;
    };
    const std::vector<T> values = from_start(generate, method, T{0});
    const std::vector<double> wide = from_start(vdRngUniform, VSL_RNG_METHOD_UNIFORM_STD, 0.0);
    const std::vector<T> own =
        from_start(pick<T>(vdRngUniform, vsRngUniform), VSL_RNG_METHOD_UNIFORM_STD, T{0});
    record_error<T>(engine.name + "/" + distribution, "mkl." + method_name,
                    std::min(worst_error(values, wide, formula),
                             worst_error(values, {own.begin(), own.end()}, formula)));
}

template <class T> void add_reals(const Engine& engine) {
    const bool sweep =
        std::is_same_v<T, double> && (engine.name == "mrg32k3a" || engine.name == "sfmt19937");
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
    add_error<T>(engine, "exponential", "icdf", pick<T>(vdRngExponential, vsRngExponential),
                 VSL_RNG_METHOD_EXPONENTIAL_ICDF, exponential<false>);
    add_error<T>(engine, "normal", "icdf", gaussian, VSL_RNG_METHOD_GAUSSIAN_ICDF, normal_quantile);
    add_error<T>(engine, "normal", "boxmuller2", gaussian, VSL_RNG_METHOD_GAUSSIAN_BOXMULLER2,
                 box_muller<true>);
    engine.add<T>("normal", "boxmuller", only_headline, gaussian, VSL_RNG_METHOD_GAUSSIAN_BOXMULLER,
                  zero, one);
}

template <class T> void add_more_reals(const Engine& engine) {
    const auto add = [&](const std::string& name, const char* method_name, auto generate,
                         int method, auto... parameters) {
        engine.add<T>(name, method_name, only_headline, generate, method,
                      static_cast<T>(parameters)...);
    };
    add("cauchy", "icdf", pick<T>(vdRngCauchy, vsRngCauchy), VSL_RNG_METHOD_CAUCHY_ICDF, 0, 1);
    add("laplace", "icdf", pick<T>(vdRngLaplace, vsRngLaplace), VSL_RNG_METHOD_LAPLACE_ICDF, 0, 1);
    add("gumbel", "icdf", pick<T>(vdRngGumbel, vsRngGumbel), VSL_RNG_METHOD_GUMBEL_ICDF, 0, 1);
    add("weibull", "icdf", pick<T>(vdRngWeibull, vsRngWeibull), VSL_RNG_METHOD_WEIBULL_ICDF, 1.7, 0,
        1);
    add("rayleigh", "icdf", pick<T>(vdRngRayleigh, vsRngRayleigh), VSL_RNG_METHOD_RAYLEIGH_ICDF, 0,
        1);
    const auto lognormal = pick<T>(vdRngLognormal, vsRngLognormal);
    add("lognormal", "icdf", lognormal, VSL_RNG_METHOD_LOGNORMAL_ICDF, 0, 1, 0, 1);
    add("lognormal", "boxmuller2", lognormal, VSL_RNG_METHOD_LOGNORMAL_BOXMULLER2, 0, 1, 0, 1);
    add("gamma(2.5)", "gnorm", pick<T>(vdRngGamma, vsRngGamma), VSL_RNG_METHOD_GAMMA_GNORM, 2.5, 0,
        1);
    add("gamma(0.5)", "gnorm", pick<T>(vdRngGamma, vsRngGamma), VSL_RNG_METHOD_GAMMA_GNORM, 0.5, 0,
        1);
    add("beta(2,5)", "cja", pick<T>(vdRngBeta, vsRngBeta), VSL_RNG_METHOD_BETA_CJA, 2, 5, 0, 1);
    add("beta(0.5,0.5)", "cja", pick<T>(vdRngBeta, vsRngBeta), VSL_RNG_METHOD_BETA_CJA, 0.5, 0.5, 0,
        1);
    engine.add<T>("chi-square", "gamma", only_headline, pick<T>(vdRngChiSquare, vsRngChiSquare),
                  VSL_RNG_METHOD_CHISQUARE_CHI2GAMMA, 7);
    for (const auto& [name, method] : {std::pair("icdf", VSL_RNG_METHOD_GAUSSIANMV_ICDF),
                                       {"boxmuller2", VSL_RNG_METHOD_GAUSSIANMV_BOXMULLER2}}) {
        const auto vectors = [](int way, void* stream, int count, T* out) {
            // The time does not depend on the values of the mean and the factor.
            const T mean[4] = {};
            const T factor[16] = {2, 0, 0, 0, 1, 2, 0, 0, 1, 1, 2, 0, 1, 1, 1, 2};
            return pick<T>(vdRngGaussianMV, vsRngGaussianMV)(way, stream, count / 4, out, 4,
                                                             VSL_MATRIX_STORAGE_FULL, mean, factor);
        };
        engine.add<T>("multivariate-normal", name, only_headline, vectors, method);
    }
}

void add_more_integers(const Engine& engine) {
    for (const auto& [name, mean] :
         {std::pair("poisson(4)", 4.0), {"poisson(100)", 100}, {"poisson(1e9)", 1e9}}) {
        engine.add<int>(name, "ptpe", only_headline, viRngPoisson, VSL_RNG_METHOD_POISSON_PTPE,
                        mean);
        engine.add<int>(name, "poisnorm", only_headline, viRngPoisson,
                        VSL_RNG_METHOD_POISSON_POISNORM, mean);
    }
    engine.add<int>("binomial(100,0.3)", "btpe", only_headline, viRngBinomial,
                    VSL_RNG_METHOD_BINOMIAL_BTPE, 100, 0.3);
    engine.add<int>("binomial(1e9,0.3)", "btpe", only_headline, viRngBinomial,
                    VSL_RNG_METHOD_BINOMIAL_BTPE, 1000000000, 0.3);
    engine.add<int>("negative-binomial", "nbar", only_headline, viRngNegbinomial,
                    VSL_RNG_METHOD_NEGBINOMIAL_NBAR, 4.5, 0.3);
}

void add_engine(const std::string& name, int generator) {
    const Engine engine{name, new_stream(generator)};
    add_reals<double>(engine);
    add_reals<float>(engine);
    engine.add<int>("geometric", "icdf", short_and_headline, viRngGeometric,
                    VSL_RNG_METHOD_GEOMETRIC_ICDF, 0.3);
    engine.add<int>("bernoulli", "icdf", only_headline, viRngBernoulli,
                    VSL_RNG_METHOD_BERNOULLI_ICDF, 0.3);
    engine.add<int>("integers", "std", only_headline, viRngUniform, VSL_RNG_METHOD_UNIFORM_STD, 1,
                    7);
    if (name == "lehmer") {
        return;
    }
    add_more_reals<double>(engine);
    add_more_reals<float>(engine);
    add_more_integers(engine);
}

void add_skip(const std::string& name, int generator) {
    add_scalar<double>(
        name + "/discard", "mkl.skip", {256},
        [stream = new_stream(generator), counts = std::mt19937_64()]() mutable {
            check(vslSkipAheadStream(stream.get(), static_cast<long long>(counts() >> 1)));
            return 0;
        });
}

template <class T> void add_sobol() {
    const auto add = [](const char* name, const char* method_name, auto generate, int method) {
        const Engine points{"sobol", new_stream(VSL_BRNG_SOBOL, sobol_dimensions)};
        points.add<T>(name, method_name, only_headline, generate, method, T{0}, T{1});
    };
    add("points", "std", pick<T>(vdRngUniform, vsRngUniform), VSL_RNG_METHOD_UNIFORM_STD);
    add("normal-points", "icdf", pick<T>(vdRngGaussian, vsRngGaussian),
        VSL_RNG_METHOD_GAUSSIAN_ICDF);
}

/// By hand over tiles of paths, with the exponential that is within 1 ULP, as ours is.
void add_asian(const std::string& name, int generator, int tile) {
    const auto fill = [tile, stream = new_stream(generator)](std::span<double> out) {
        alignas(64) double step[1024];
        alignas(64) double s[1024];
        for (double* total = out.data(); total != out.data() + out.size(); total += tile) {
            std::fill_n(s, tile, asian::spot);
            std::fill_n(total, tile, 0.0);
            for (int t = 0; t < asian::steps; ++t) {
                check(vdRngGaussian(VSL_RNG_METHOD_GAUSSIAN_ICDF, stream.get(), tile, step,
                                    asian::drift, asian::volatility));
                vmdExp(tile, step, step, VML_HA | VML_ERRMODE_IGNORE);
                for (int i = 0; i < tile; ++i) {
                    s[i] *= step[i];
                    total[i] += s[i];
                }
            }
            for (int i = 0; i < tile; ++i) {
                total[i] = std::max(total[i] / asian::steps - asian::spot, 0.0);
            }
        }
    };
    add<double>("formula/asian", "mkl." + name + "." + std::to_string(tile), asian::paths, fill);
}

const Suite suite([] {
    if (lanerng::active_isa() == lanerng::Isa::avx2) {
        mkl_enable_instructions(MKL_ENABLE_AVX2);
    }
    mkl_set_threading_layer(MKL_THREADING_SEQUENTIAL);
    add_engine("mrg32k3a", VSL_BRNG_MRG32K3A);
    add_engine("lehmer", VSL_BRNG_MCG31);
    // With MRG32K3A, these are its fast engines that pass for general use.
    add_engine("sfmt19937", VSL_BRNG_SFMT19937);
    add_engine("mt19937", VSL_BRNG_MT19937);
    add_engine("mt2203", VSL_BRNG_MT2203);
    add_engine("ars5", VSL_BRNG_ARS5);
    add_engine("philox", VSL_BRNG_PHILOX4X32X10);
    add_skip("mrg32k3a", VSL_BRNG_MRG32K3A);
    for (const int tile : {512, 1024}) {
        add_asian("sfmt19937", VSL_BRNG_SFMT19937, tile);
        add_asian("mt19937", VSL_BRNG_MT19937, tile);
    }
    add_sobol<double>();
    add_sobol<float>();
    char version[200] = {};
    mkl_get_version_string(version, sizeof version - 1);
    benchmark::AddCustomContext("mkl", version);
    benchmark::AddCustomContext("mkl_kernels", loaded_kernels());
});

} // namespace
} // namespace bench
