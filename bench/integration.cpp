// Integration beside GSL's, on one core, in five dimensions.
//
// plain/*: points a second on a cheap integrand.
// peak/*: each method on a Gaussian peak; each run reports its root-mean-square error over its
// seeds.
#include <lanerng/lanerng.hpp>

#include <benchmark/benchmark.h>
#include <gsl/gsl_monte_plain.h>
#include <gsl/gsl_monte_vegas.h>

#include <cmath>
#include <numbers>

namespace {

using namespace lanerng;

constexpr std::size_t dimensions = 5;
constexpr std::int64_t plain_points = 1 << 20;
constexpr int seeds = 40;

Box cube() { return {std::vector(dimensions, 0.0), std::vector(dimensions, 1.0)}; }

template <class X> double cheap(X x) { return x(0) * x(1) + x(2) * x(3) + x(4); }

/// Its integral is 1, to 12 digits.
template <class X> double peak(X x) {
    double sum = 0;
    for (std::size_t j = 0; j < dimensions; ++j) {
        sum += (x(j) - 0.5) * (x(j) - 0.5);
    }
    constexpr double root = 10 * std::numbers::inv_sqrtpi;
    return root * root * root * root * root * std::exp(-100 * sum);
}

template <bool IsPeak> double at_point(const double* x) {
    const auto coordinate = [x](std::size_t j) { return x[j]; };
    return IsPeak ? peak(coordinate) : cheap(coordinate);
}

template <bool IsPeak> void on_batch(Batch x, std::span<double> y) {
    for (std::size_t i = 0; i < y.size(); ++i) {
        const auto coordinate = [&](std::size_t j) { return x[j][i]; };
        y[i] = IsPeak ? peak(coordinate) : cheap(coordinate);
    }
}

template <bool IsPeak> struct Gsl {
    gsl_monte_function f{[](double* x, std::size_t, void*) { return at_point<IsPeak>(x); },
                         dimensions, nullptr};
    Box box = cube();
    std::shared_ptr<gsl_rng> rng;
    double value = 0;
    double error = 0;

    explicit Gsl(const gsl_rng_type* type) : rng(gsl_rng_alloc(type), gsl_rng_free) {}
};

template <class Run> void add_plain(const std::string& who, const Run& run) {
    benchmark::RegisterBenchmark(("plain/" + who).c_str(), [run](benchmark::State& state) {
        Run own = run;
        for ([[maybe_unused]] auto iteration : state) {
            benchmark::DoNotOptimize(own());
        }
        state.SetItemsProcessed(state.iterations() * plain_points);
    })->UseRealTime();
}

template <class E, class F> void add_our_plain(const std::string& who, F f) {
    add_plain(who, [f] {
        Generator<E> rng{E{}};
        return integrate(rng, f, cube(), {.samples = plain_points}).value;
    });
}

void add_gsl_plain(const gsl_rng_type* type) {
    add_plain(std::string("gsl.") + type->name, [gsl = Gsl<false>(type)]() mutable {
        const std::shared_ptr<gsl_monte_plain_state> work(gsl_monte_plain_alloc(dimensions),
                                                          gsl_monte_plain_free);
        gsl_monte_plain_integrate(&gsl.f, gsl.box.lower.data(), gsl.box.upper.data(), dimensions,
                                  plain_points, gsl.rng.get(), work.get(), &gsl.value, &gsl.error);
        return gsl.value;
    });
}

/// run(seed, samples) gives an estimate of the peak's integral.
template <class Run> void add_peak(const std::string& who, Run run) {
    benchmark::RegisterBenchmark(
        ("peak/" + who).c_str(),
        [run](benchmark::State& state) {
            double squares = 0;
            std::uint64_t seed = 0;
            for ([[maybe_unused]] auto iteration : state) {
                squares += std::pow(run(++seed, static_cast<std::size_t>(state.range(0))) - 1, 2);
            }
            state.counters["error"] = std::sqrt(squares / seeds);
        })
        ->RangeMultiplier(4)
        ->Range(1 << 14, 1 << 22)
        ->Iterations(seeds)
        ->UseRealTime();
}

/// As GSL's manual does it: a warm-up on a tenth of the samples, and then five iterations.
double gsl_vegas(std::uint64_t seed, std::size_t samples) {
    Gsl<true> gsl(gsl_rng_taus2);
    gsl_rng_set(gsl.rng.get(), seed);
    const std::shared_ptr<gsl_monte_vegas_state> work(gsl_monte_vegas_alloc(dimensions),
                                                      gsl_monte_vegas_free);
    for (const std::size_t calls : {samples / 50, samples * 9 / 50}) {
        gsl_monte_vegas_integrate(&gsl.f, gsl.box.lower.data(), gsl.box.upper.data(), dimensions,
                                  calls, gsl.rng.get(), work.get(), &gsl.value, &gsl.error);
    }
    return gsl.value;
}

} // namespace

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    add_our_plain<Mrg32k3a>("lanerng.point",
                            [](std::span<const double> x) { return at_point<false>(x.data()); });
    add_our_plain<Mrg32k3a>("lanerng.batch", on_batch<false>);
    add_our_plain<Xoshiro256x8>(
        "lanerng.xoshiro", [](std::span<const double> x) { return at_point<false>(x.data()); });
    add_gsl_plain(gsl_rng_mt19937);
    add_gsl_plain(gsl_rng_taus2);
    for (const auto& [who, way] : {std::pair("lanerng.plain", IntegrationMethod::plain),
                                   {"lanerng.vegas", IntegrationMethod::vegas},
                                   {"lanerng.sobol", IntegrationMethod::sobol}}) {
        add_peak(who, [method = way](std::uint64_t seed, std::size_t samples) {
            Generator rng{Mrg32k3a::from_seed(seed)};
            return integrate(rng, on_batch<true>, cube(),
                             {.samples = samples, .method = method, .allow_doubtful = true})
                .value;
        });
    }
    add_peak("gsl.vegas", gsl_vegas);
    benchmark::RunSpecifiedBenchmarks();
    return 0;
}
