// lanerng, on the instruction set that LANERNG_ISA names.
#include "accuracy.hpp"
#include "asian.hpp"

#include <lanerng/detail/base/parallel.hpp>
#include <lanerng/lanerng.hpp>

#include <random>
#include <thread>

namespace bench {
namespace {

using namespace lanerng;
using Fastest = DefaultEngine;

template <class T, class E, class D>
void add_fill(const std::string& task, const std::string& who, const Sizes& sizes, const D& d,
              unsigned threads = 1) {
    add<T>(task, who, sizes, [d, threads, rng = Generator<E>(E{})](std::span<T> out) mutable {
        if (std::is_same_v<E, Lehmer> && rng.remaining() < 8 * out.size()) {
            rng = Generator<E>(E{});
        }
        rng.fill(out, d, {.threads = threads});
    });
}

template <class T, class E, class D>
void add_error(const std::string& task, const D& d, Formula formula) {
    std::vector<double> u(accuracy_count);
    std::vector<T> values(accuracy_count);
    Generator<E>(E{}).fill(u, Uniform{});
    Generator<E>(E{}).fill(values, d);
    record_error<T>(task, "lanerng", worst_error(values, u, formula));
}

/// "lanerng" is always what a call with no options does.
template <class T, class E> void add_reals(const std::string& engine) {
    const bool sweep =
        std::is_same_v<T, double> && (std::is_same_v<E, Mrg32k3a> || std::is_same_v<E, Fastest>);
    const Sizes& sizes = sweep ? every_size : short_and_headline;
    add_fill<T, E>(engine + "/uniform", "lanerng", sizes, Uniform{});
    add_fill<T, E>(engine + "/exponential", "lanerng", short_and_headline, Exponential{});
    add_fill<T, E>(engine + "/normal", "lanerng", sizes, Normal{});
    if constexpr (std::is_same_v<E, Mrg32k3a>) {
        add_error<T, E>(engine + "/exponential", Exponential{}, exponential<true>);
        add_error<T, E>(engine + "/normal", Normal{}, box_muller<false>);
    }
    for (const auto& [name, method] : {std::pair("box-muller", NormalMethod::box_muller),
                                       {"polar", NormalMethod::polar},
                                       {"inversion", NormalMethod::inversion}}) {
        add_fill<T, E>(engine + "/normal", std::string("lanerng.") + name, only_headline,
                       Normal{.method = method});
    }
}

template <class E> void add_engine() {
    const std::string engine = detail::EngineTraits<E>::name;
    add_reals<double, E>(engine);
    add_reals<float, E>(engine);
    add_fill<int, E>(engine + "/geometric", "lanerng", short_and_headline, Geometric{0.3});
    add_fill<int, E>(engine + "/bernoulli", "lanerng", only_headline, Bernoulli{0.3});
    add_fill<int, E>(engine + "/equilikely", "lanerng", only_headline, Equilikely{1, 6});
    add_fill<int, E>(engine + "/integers", "lanerng", only_headline, Integers{1, 6});
}

/// Times a distribution on the default engine and on the fastest.
template <class T, class D> void add_one(const std::string& name, const D& d) {
    add_fill<T, Mrg32k3a>("mrg32k3a/" + name, "lanerng", only_headline, d);
    add_fill<T, Fastest>("xoshiro-32/" + name, "lanerng", only_headline, d);
}

/// The other distributions, at the parameters that the peers get too.
template <class T> void add_more_reals() {
    add_one<T>("cauchy", Cauchy{});
    add_one<T>("laplace", Laplace{});
    add_one<T>("logistic", Logistic{});
    add_one<T>("gumbel", Gumbel{});
    add_one<T>("weibull", Weibull{1.7});
    add_one<T>("pareto", Pareto{1.7});
    add_one<T>("rayleigh", Rayleigh{});
    add_one<T>("triangular", Triangular{});
    add_one<T>("power", Power{3});
    add_one<T>("lognormal", Lognormal{});
    add_one<T>("truncated-normal", TruncatedNormal{.low = -1, .high = 3});
    add_one<T>("truncated-normal(10,11)", TruncatedNormal{.low = 10, .high = 11});
    add_one<T>("gamma(2.5)", Gamma{2.5});
    add_one<T>("gamma(0.5)", Gamma{0.5});
    add_one<T>("beta(2,5)", Beta{2, 5});
    add_one<T>("beta(0.5,0.5)", Beta{0.5, 0.5});
    add_one<T>("inverse-transform(sqrt)", inverse_transform([](double u) { return std::sqrt(u); }));
    add_one<T>("accept-reject(3x^2)",
               accept_reject([](double x) { return 3 * x * x; }, Uniform{}, 3));
    add_one<T>("chi-square", ChiSquare{7});
    add_one<T>("student-t", StudentT{4.5});
    add_one<T>("empirical",
               Empirical({10, 30, 70, 100, 130}, {10, 25, 45, 15, 5}, Interpolation::linear));
    add_one<T>("multivariate-normal",
               MultivariateNormal({0, 0, 0, 0}, {2, 1, 1, 1, 1, 2, 1, 1, 1, 1, 2, 1, 1, 1, 1, 2}));
}

void add_more_integers() {
    add_one<int>("poisson(4)", Poisson{4});
    add_one<int>("poisson(100)", Poisson{100});
    add_one<int>("poisson(1e9)", Poisson{1e9});
    add_one<int>("binomial(100,0.3)", Binomial{100, 0.3});
    add_one<int>("binomial(1e9,0.3)", Binomial{1000000000, 0.3});
    add_one<int>("negative-binomial", NegativeBinomial{4.5, 0.3});
    add_one<int>("discrete", Discrete(std::vector<double>{1, 2, 3, 4, 5, 6, 7, 8}));
    add_one<unsigned>("bits", Bits{});
    add_fill<bool, Fastest>("xoshiro-32/bernoulli", "lanerng", only_headline, Bernoulli{0.3});
}

template <class E, class D> void add_buffered(const std::string& name, const D& d) {
    add_scalar<double>(detail::EngineTraits<E>::name + ("/" + name), "lanerng.buffered",
                       only_headline, Buffered{Generator<E>(E{}), d});
}

template <class D> void add_buffered(const std::string& name, const D& d) {
    add_buffered<Mrg32k3a>(name, d);
    add_buffered<Fastest>(name, d);
}

/// The other ways to ask for one distribution.
template <class T, class D>
void add_ways(const std::string& name, const D& d, bool fixed_rate = true) {
    const std::string task = "mrg32k3a/" + name;
    add_scalar<T>(
        task, "lanerng.draw", only_headline,
        [d, rng = Generator<Mrg32k3a>(Mrg32k3a{})]() mutable { return rng.template draw<T>(d); });
    if (fixed_rate) {
        add<T>(task, "lanerng.columns", only_headline,
               [d, paths = Generator<Mrg32k3a>(Mrg32k3a{}).substreams(0, 1024)](
                   std::span<T> out) mutable { paths.fill(out, d); });
    }
}

/// The most that the machine's cores allow: each makes its share alone, into its own cache.
void add_ceiling(const std::string& who, const Normal& d) {
    add<double>("mrg32k3a/normal", who, {1 << 24}, [d](std::span<double> out) {
        const unsigned cores = detail::thread_count(0);
        std::vector<std::thread> workers;
        workers.reserve(cores);
        for (unsigned i = 0; i < cores; ++i) {
            workers.emplace_back([&] {
                Generator<Mrg32k3a> rng{Mrg32k3a{}};
                std::vector<double> own(headline);
                for (std::size_t made = 0; made < out.size() / cores; made += own.size()) {
                    rng.fill(own, d);
                }
            });
        }
        for (std::thread& worker : workers) {
            worker.join();
        }
    });
}

void add_threads() {
    const Sizes sizes = {256, headline, 1 << 17, 1 << 19, 1 << 20, 1 << 24};
    const Normal polar{.method = NormalMethod::polar};
    add_fill<double, Mrg32k3a>("mrg32k3a/uniform", "lanerng.threads", sizes, Uniform{}, 0);
    add_fill<double, Mrg32k3a>("mrg32k3a/normal", "lanerng.threads", sizes, Normal{}, 0);
    add_fill<double, Mrg32k3a>("mrg32k3a/uniform", "lanerng", {1 << 19}, Uniform{});
    add_fill<double, Mrg32k3a>("mrg32k3a/normal", "lanerng", {1 << 19}, Normal{});
    add_fill<double, Fastest>("xoshiro-32/normal", "lanerng.threads", sizes, Normal{}, 0);
    add_fill<double, Fastest>("xoshiro-32/normal", "lanerng", {1 << 19}, Normal{});
    add_fill<double, Mrg32k3a>("mrg32k3a/normal", "lanerng.polar.threads", {1 << 24}, polar, 0);
    add_fill<double, Mrg32k3a>("mrg32k3a/normal", "lanerng.polar", {1 << 24}, polar);
    add_ceiling("lanerng.apart", Normal{});
    add_ceiling("lanerng.polar.apart", polar);
}

template <class E> void add_jumps() {
    const std::string engine = detail::EngineTraits<E>::name;
    add_scalar<double>(engine + "/discard", "lanerng", {256},
                       [bare = E(), counts = std::mt19937_64()]() mutable {
                           bare.discard(counts());
                           return bare();
                       });
    add_scalar<double>(engine + "/stream", "lanerng", {256},
                       [rng = Generator<E>(E{}), indices = std::mt19937_64()]() mutable {
                           // Any of the engine's streams.
                           const int shift = std::is_same_v<E, Lehmer>                      ? 56
                                             : detail::EngineTraits<E>::draws().has_words() ? 32
                                                                                            : 1;
                           return rng.stream(indices() >> shift)();
                       });
}

template <class T> void add_sobol() {
    const auto add_points = [](const std::string& task, const auto& d) {
        add<T>(task, "lanerng", only_headline,
               [d, points = Sobol(sobol_dimensions, 1)](std::span<T> out) mutable {
                   points.fill(out, d);
               });
    };
    add_points("sobol/points", Uniform{});
    add_points("sobol/normal-points", Normal{});
}

/// Each call records the formula, and gives the mean and its error.
void add_asian() {
    const lanerng::Formula payoff([](Draws& rng) {
        Real s = asian::spot;
        Real total = 0;
        for (int t = 0; t < asian::steps; ++t) {
            s *= exp(asian::drift + asian::volatility * rng.draw(Normal{}));
            total += s;
        }
        return max(total / asian::steps - asian::spot, 0);
    });
    add<double>("formula/asian", "lanerng", asian::paths,
                [payoff, rng = Generator{1}](std::span<double> out) mutable {
                    out[0] = expectation(rng, payoff, {.samples = out.size()}).value;
                });
}

const Suite suite([] {
    add_asian();
    add_scalar<std::int64_t>(
        "keyed/permutation", "lanerng", only_headline,
        [order = Permutation(100'000'000, 1), next = std::uint64_t{0}]() mutable {
            next = next + 1 == order.size() ? 0 : next + 1;
            return order[next];
        });
    add_sobol<double>();
    add_sobol<float>();
    add_scalar<double>("sobol/set-up", "lanerng", {1},
                       [seed = 0U]() mutable { return Sobol(1000, ++seed).dimensions(); });
    detail::Engines::for_each([]<class E>(std::type_identity<E> /*type*/) {
        add_engine<E>();
        add_jumps<E>();
    });
    add_fill<double, Lehmer>("lehmer/uniform", "lanerng", {1 << 27}, Uniform{});
    add_ways<double>("uniform", Uniform{});
    add_ways<float>("uniform", Uniform{});
    add_ways<double>("exponential", Exponential{});
    add_ways<double>("normal", Normal{});
    add_ways<float>("normal", Normal{});
    add_ways<int>("geometric", Geometric{0.3});
    add_ways<int>("bernoulli", Bernoulli{0.3});
    add_ways<int>("integers", Integers{1, 6}, false);
    add_ways<double>("gamma(2.5)", Gamma{2.5}, false);
    add_ways<int>("poisson(100)", Poisson{100}, false);
    add_ways<int>("binomial(100,0.3)", Binomial{100, 0.3}, false);
    add_more_reals<double>();
    add_more_reals<float>();
    add_more_integers();
    add_threads();
    add_buffered("normal", Normal{});
    add_buffered("exponential", Exponential{});
    add_buffered("gamma(2.5)", Gamma{2.5});
});

} // namespace
} // namespace bench
