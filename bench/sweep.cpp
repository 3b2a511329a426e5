// The C++ and C parts of sweep.py, which gives the cases on the standard input. A single draw is
// followed by a uniform, so that the distribution changes at each call.
#include "sweep_peers.hpp"

#include <lanerng/detail/registry.hpp>
#include <lanerng/lanerng.h>

#include <chrono>
#include <iostream>
#include <sstream>

namespace bench {
namespace {

using namespace lanerng;

constexpr std::size_t most = 100'000;
using Numbers = std::array<double, 4>;

/// The best nanoseconds a value for each of two jobs, which take turns.
std::array<double, 2> in_turns(std::size_t size, const std::function<void(std::size_t)>& ours,
                               const std::function<void(std::size_t)>& theirs) {
    const std::size_t calls = std::max<std::size_t>(1, 10'000 / size);
    std::array best{HUGE_VAL, HUGE_VAL};
    for (int turn = 0; turn < (size == most ? 10 : 30); ++turn) {
        const auto start = std::chrono::steady_clock::now();
        (turn % 2 == 0 ? ours : theirs)(calls);
        const std::chrono::duration<double, std::nano> time =
            std::chrono::steady_clock::now() - start;
        best[turn % 2] = std::min(best[turn % 2], time.count() / static_cast<double>(calls * size));
    }
    return best;
}

void require(lanerng_status status) {
    if (status != LANERNG_OK) {
        throw std::runtime_error(lanerng_message());
    }
}

#define LANERNG_ALONE(Type, function, ...)                                                         \
    lanerng_status from_c_alone(lanerng_generator* rng, const Type& d, auto* out) {                \
        return function(rng, __VA_ARGS__, out);                                                    \
    }
LANERNG_ALONE(Uniform, lanerng_draw_uniform, d.low, d.high)
LANERNG_ALONE(Normal, lanerng_draw_normal, d.mean, d.stddev)
LANERNG_ALONE(Exponential, lanerng_draw_exponential, d.mean)
LANERNG_ALONE(Gamma, lanerng_draw_gamma, d.shape, d.scale)
LANERNG_ALONE(Beta, lanerng_draw_beta, d.a, d.b)
LANERNG_ALONE(Integers, lanerng_draw_integers, d.low, d.high)
LANERNG_ALONE(Bernoulli, lanerng_draw_bernoulli, d.p)
LANERNG_ALONE(Poisson, lanerng_draw_poisson, d.mean)
LANERNG_ALONE(Binomial, lanerng_draw_binomial, d.trials, d.p)

template <class D> class Case {
public:
    Case(int index, const std::vector<double>& ranges) : index_(index), given_(ranges.size() / 2) {
        const detail::DistributionInfo& info = *detail::find_distribution(name);
        for (Numbers& numbers : numbers_) {
            detail::RuntimeDistribution made(info);
            for (std::size_t k = 0; k < given_; ++k) {
                const double x = rng_.draw(Uniform{ranges[2 * k], ranges[2 * k + 1]});
                numbers.at(k) = (info.integers >> k & 1) != 0 ? std::floor(x) : x;
                columns_.at(k).push_back(numbers[k]);
                made.set(info.parameters[k], numbers[k]);
            }
            each_.push_back(*static_cast<const D*>(made.request({}).distribution));
        }
    }

    void run() {
        if constexpr (requires(gsl_rng * rng, D d) { by_gsl(rng, d); }) {
            const std::shared_ptr<gsl_rng> rng(gsl_rng_alloc(gsl_rng_default), gsl_rng_free);
            const auto draw = [own = rng.get()](const auto& d) { return by_gsl(own, d); };
            beside("GSL", true, draw, [own = rng.get()] { return gsl_rng_uniform(own); });
        }
        if constexpr (requires(D d) { in_std(d); }) {
            std::mt19937_64 rng(rng_());
            beside(
                "std", false, [&](const auto& d) { return in_std(d)(rng); },
                [&] { return std::uniform_real_distribution()(rng); });
        }
    }

private:
    using T = typename detail::Spec<D>::Value;
    static constexpr const char* name = detail::Spec<D>::name;
    static constexpr lanerng_type type = std::floating_point<T> ? LANERNG_DOUBLE : LANERNG_INT64;

    void beside(const char* peer, bool from_c_too, auto draw, auto uniform) {
        lanerng_generator* made = nullptr;
        require(lanerng_create(nullptr, 1, &made));
        const std::shared_ptr<lanerng_generator> handle(made, lanerng_free);
        for (const std::size_t size : {std::size_t{1}, std::size_t{10}, std::size_t{1000}, most}) {
            for (const bool changes : {false, true}) {
                const auto theirs = [&](std::size_t calls) {
                    for (std::size_t k = 0; k < calls * size; ++k) {
                        out_[k] = static_cast<T>(draw(each_[changes ? k : 0]));
                        last_ = size == 1 ? uniform() : 0;
                    }
                };
                const auto report = [&](const char* language,
                                        const std::function<void(std::size_t)>& ours) {
                    const auto times = in_turns(size, ours, theirs);
                    std::cout << language << ' ' << peer << ' ' << index_
                              << (changes ? " changing " : " fixed ") << size << ' ' << times[0]
                              << ' ' << times[1] << '\n';
                };
                report("C++", [&](std::size_t calls) { from_cpp(calls, size, changes); });
                if (from_c_too) {
                    report("C", [&](std::size_t calls) { from_c(made, calls, size, changes); });
                }
            }
        }
    }

    void from_cpp(std::size_t calls, std::size_t size, bool changes) {
        for (std::size_t k = 0; k < calls * size; k += size) {
            if (size == 1) {
                out_[k] = rng_.draw(each_[changes ? k : 0]);
                last_ = rng_.draw(Uniform{});
            } else if (changes) {
                rng_.fill_each(std::span(&out_[k], size),
                               [&](std::size_t i) { return each_[k + i]; });
            } else {
                rng_.fill(std::span(&out_[k], size), each_[0]);
            }
        }
    }

    void from_c(lanerng_generator* rng, std::size_t calls, std::size_t size, bool changes) {
        const detail::DistributionInfo& info = *detail::find_distribution(name);
        lanerng_distribution* d = nullptr;
        require(lanerng_distribution_create(name, &d));
        const std::shared_ptr<lanerng_distribution> handle(d, lanerng_distribution_free);
        for (std::size_t k = 0; k < calls * size; k += size) {
            if constexpr (requires { from_c_alone(rng, each_[0], out_.data()); }) {
                if (size == 1) {
                    require(from_c_alone(rng, each_[changes ? k : 0], &out_[k]));
                    require(lanerng_draw_uniform(rng, 0, 1, &last_));
                    continue;
                }
            }
            if (size == 1 || !changes) {
                require(lanerng_fill(rng, name, numbers_[changes ? k : 0].data(), given_, type,
                                     &out_[k], size));
            } else {
                for (std::size_t j = 0; j < given_; ++j) {
                    require(lanerng_set_array(d, info.parameters[j].name, LANERNG_DOUBLE,
                                              &columns_[j][k], size));
                }
                require(lanerng_fill_from(rng, d, type, &out_[k], size));
            }
            if (size == 1) {
                require(lanerng_draw_uniform(rng, 0, 1, &last_));
            }
        }
    }

    int index_;
    std::size_t given_;
    Generator<> rng_{1};
    std::vector<Numbers> numbers_{most};
    std::array<std::vector<double>, 4> columns_;
    std::vector<D> each_;
    std::vector<T> out_ = std::vector<T>(most);
    double last_ = 0;
};

} // namespace
} // namespace bench

int main() try {
    int index = 0;
    for (std::string line; std::getline(std::cin, line); ++index) {
        std::istringstream words(line);
        std::string name;
        words >> name;
        const std::vector<double> ranges{std::istream_iterator<double>(words), {}};
        lanerng::detail::Catalogue::for_each([&]<class D>(std::type_identity<D> /*type*/) {
            if constexpr (lanerng::detail::HasParameters<D>) {
                if (name == lanerng::detail::Spec<D>::name) {
                    bench::Case<D>(index, ranges).run();
                }
            }
        });
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
