// Times fills of device memory beside cuRAND and cudaMemset, and prints tables in Markdown.
#include "asian.hpp"

#include <lanerng/cuda/fill.hpp>
#include <lanerng/cuda/integrate.hpp>
#include <lanerng/detail/registry.hpp>
#include <lanerng/lanerng.hpp>

#include <cuda_runtime_api.h>
#include <curand.h>

#include <algorithm>
#include <chrono>
#include <iomanip>
#include <iostream>

namespace {

using namespace lanerng;

constexpr std::size_t large = std::size_t{1} << 28;
constexpr std::size_t sobol_dimensions = 16;

void check(cudaError_t status) { detail::check_cuda(status, "in the benchmark"); }

void check(curandStatus_t status) {
    if (status != CURAND_STATUS_SUCCESS) {
        throw std::runtime_error("cuRAND failed with status " + std::to_string(status));
    }
}

/// The median time of one call, in seconds. Each of 7 rounds queues 4 calls, and then waits.
template <class Call> double seconds_for(Call&& call) {
    constexpr int calls = 4;
    call(); // This loads the kernels, and cuRAND sets up its states.
    check(cudaDeviceSynchronize());
    std::vector<double> times;
    for (int round = 0; round < 7; ++round) {
        const auto start = std::chrono::steady_clock::now();
        for (int i = 0; i < calls; ++i) {
            call();
        }
        check(cudaDeviceSynchronize());
        times.push_back(
            std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    std::ranges::sort(times);
    return times[times.size() / 2] / calls;
}

/// For counts.py. Each cell then makes one call, and launches a kernel that marks its end.
std::function<void()> mark_end;

/// Prints the next cell of a table, in billions of values a second.
template <class Call> void print_rate(std::size_t count, Call&& call) {
    if (mark_end) {
        call();
        mark_end();
        std::cout << " {" << count << "} |";
        return;
    }
    const double rate = static_cast<double>(count) / seconds_for(call) * 1e-9;
    std::cout << ' ' << std::fixed << std::setprecision(rate < 20 ? 1 : 0) << rate << " |";
}

class Curand {
public:
    explicit Curand(curandRngType_t kind) {
        curandGenerator_t made = nullptr;
        check(curandCreateGenerator(&made, kind));
        rng_ = {made, curandDestroyGenerator};
        if (kind >= CURAND_RNG_QUASI_DEFAULT) {
            check(curandSetQuasiRandomGeneratorDimensions(made, sobol_dimensions));
        } else if (kind == CURAND_RNG_PSEUDO_PHILOX4_32_10 || kind == CURAND_RNG_PSEUDO_MRG32K3A ||
                   kind == CURAND_RNG_PSEUDO_XORWOW) {
            check(curandSetGeneratorOrdering(made, CURAND_ORDERING_PSEUDO_DYNAMIC)); // Its fastest.
        }
    }

    void fill(float* out, std::size_t n, Uniform /*d*/) {
        check(curandGenerateUniform(*this, out, n));
    }
    void fill(double* out, std::size_t n, Uniform /*d*/) {
        check(curandGenerateUniformDouble(*this, out, n));
    }
    void fill(float* out, std::size_t n, Normal /*d*/) {
        check(curandGenerateNormal(*this, out, n, 0, 1));
    }
    void fill(double* out, std::size_t n, Normal /*d*/) {
        check(curandGenerateNormalDouble(*this, out, n, 0, 1));
    }
    void fill(float* out, std::size_t n, Lognormal /*d*/) {
        check(curandGenerateLogNormal(*this, out, n, 0, 1));
    }
    void fill(std::uint32_t* out, std::size_t n, Poisson d) {
        check(curandGeneratePoisson(*this, out, n, d.mean));
    }

private:
    operator curandGenerator_t() const { return rng_.get(); }

    std::shared_ptr<curandGenerator_st> rng_;
};

struct Tables {
    void* memory;

    template <class T, class D>
    static void theirs(curandRngType_t kind, T* out, std::size_t count, const D& d) {
        if constexpr (requires(Curand rng) { rng.fill(out, count, d); }) {
            Curand rng(kind);
            print_rate(count, [&] { rng.fill(out, count, d); });
        } else {
            std::cout << " |";
        }
    }

    template <class T> static void memset(T* out, std::size_t count) {
        print_rate(count, [&] { check(cudaMemsetAsync(out, 1, count * sizeof(T))); });
        std::cout << '\n' << std::flush;
    }

    static void heading(const std::vector<std::string>& columns) {
        std::string rule = "\n| --- |";
        std::cout << (mark_end ? "\n| instructions a value |" : "\n| billions a second |");
        for (const std::string& column : columns) {
            std::cout << ' ' << column << " |";
            rule += " ---: |";
        }
        std::cout << rule << '\n';
    }

    template <class T, class D>
    void engines(const char* name, const D& d, std::size_t count = large) const {
        T* const out = static_cast<T*>(memory);
        std::cout << "| " << name << " |";
        // Each call starts afresh, since Lehmer's whole period is only 8 calls long.
        const auto on = [&]<class E>(const E& engine) {
            try {
                print_rate(count, [&, first = Generator<E>{engine}] {
                    Generator<E> rng = first;
                    cuda::fill(rng, out, count, d);
                });
            } catch (const std::invalid_argument&) { // The engine does not offer the distribution.
                std::cout << " |";
            }
        };
        [&]<class... E>(detail::TypeList<E...> /*list*/) {
            (on(E::from_seed(1)), ...);
        }(detail::Engines{});
        for (const auto kind : {CURAND_RNG_PSEUDO_PHILOX4_32_10, CURAND_RNG_PSEUDO_MRG32K3A,
                                CURAND_RNG_PSEUDO_XORWOW}) {
            theirs(kind, out, count, d);
        }
        memset(out, count);
    }

    template <class T, class D> void layouts(const char* name, const D& d) const {
        T* const out = static_cast<T*>(memory);
        std::cout << "| " << name << " |";
        const auto on = [&](auto source) {
            print_rate(large, [&] { cuda::fill(source, out, large, d); });
        };
        on(Generator{Philox4x32()}.substreams(0, 1 << 16));
        on(Generator{Mrg32k3a()}.substreams(0, 1 << 16));
        on(Sobol(sobol_dimensions, 1));
        theirs(CURAND_RNG_QUASI_SCRAMBLED_SOBOL32, out, large, d);
        theirs(CURAND_RNG_QUASI_SCRAMBLED_SOBOL64, out, large, d);
        memset(out, large);
    }

    void print_others() const {
        engines<double>("double Weibull(1.5)", Weibull{1.5});
        engines<double>("double gamma(2.5)", Gamma{2.5});
        engines<std::uint32_t>("Bernoulli(0.3)", Bernoulli{0.3});
        engines<std::uint32_t>("integers to 999", Integers{0, 999});
        engines<std::uint32_t>("Poisson(4)", Poisson{4});
        engines<float>("float normal, 2^20 a call", Normal{}, 1 << 20);
        engines<float>("float normal, 2^16 a call", Normal{}, 1 << 16);
        engines<double>("double gamma(2.5), 2^20 a call", Gamma{2.5}, 1 << 20);
    }

    /// Each cell counts steps. The kernel by hand only stores its payoffs, and sums nothing.
    void print_asian() const {
        constexpr unsigned paths = 1 << 22;
        constexpr std::size_t steps = std::size_t{paths} * bench::asian_steps;
        const Formula asian([](Draws& rng) {
            Real s = 100;
            Real total = 0;
            for (int t = 0; t < bench::asian_steps; ++t) {
                s *= exp(bench::asian_drift + bench::asian_volatility * rng.draw(Normal{}));
                total += s;
            }
            return max(total / bench::asian_steps - 100, 0);
        });
        Generator rng{Halved<Philox4x32>()};
        auto* const out = static_cast<double*>(memory);
        heading({"a formula's samples", "its expectation", "by hand on cuRAND"});
        std::cout << "| steps of an Asian option |";
        print_rate(steps, [&] { cuda::fill(rng, out, paths, asian); });
        print_rate(steps, [&] { cuda::expectation(rng, asian, {.samples = paths}); });
        print_rate(steps, [&] { bench::asian_by_hand(out, paths); });
        std::cout << '\n';
    }

    void print() const {
        std::vector<std::string> columns = detail::engine_names();
        columns.insert(columns.end(),
                       {"cuRAND Philox", "cuRAND MRG32k3a", "cuRAND XORWOW", "cudaMemset"});
        heading(columns);
        engines<float>("float uniform", Uniform{});
        engines<float>("float normal", Normal{});
        engines<float>("float exponential", Exponential{});
        engines<float>("float lognormal", Lognormal{});
        engines<double>("double uniform", Uniform{});
        engines<double>("double normal", Normal{});
        engines<double>("double exponential", Exponential{});
        engines<std::uint32_t>("Poisson(100)", Poisson{100});
        if (!mark_end) {
            print_others();
        }

        heading({"philox substreams", "mrg32k3a substreams", "Sobol", "cuRAND Sobol32",
                 "cuRAND Sobol64", "cudaMemset"});
        layouts<float>("float uniform", Uniform{});
        layouts<float>("float normal", Normal{});
        layouts<double>("double uniform", Uniform{});
        layouts<double>("double normal", Normal{});
        print_asian();
    }
};

} // namespace

int main(int count, char** arguments) try {
    std::cout << cuda::devices()[0].name << ", 2^28 values a call\n";
    const auto gpu = detail::open_gpu(nullptr);
    const auto memory = gpu->allocate_lasting(large * sizeof(double));
    if (count == 2 && std::string_view(arguments[1]) == "--mark") {
        mark_end = [flag = static_cast<bool*>(memory.get())] {
            Generator rng{1};
            cuda::fill(rng, flag, 1, Bernoulli{}); // No counted cell narrows its values.
        };
    }
    Tables{memory.get()}.print();
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
