#include "asian.hpp"

#include <cmath>
#include <random>

namespace bench {
namespace {

template <class D> void add_std(const std::string& name, D distribution) {
    add_scalar<typename D::result_type>(
        "mt19937_64/" + name, "std", only_headline,
        [distribution, engine = std::mt19937_64()]() mutable { return distribution(engine); });
}

const Suite suite([] {
    add_std("uniform", std::uniform_real_distribution<double>());
    add_std("uniform", std::uniform_real_distribution<float>());
    add_std("exponential", std::exponential_distribution<double>());
    add_std("normal", std::normal_distribution<double>());
    add_std("normal", std::normal_distribution<float>());
    add_std("geometric", std::geometric_distribution<int>(0.3));
    add_std("integers", std::uniform_int_distribution<int>(1, 6));
    add_std("gamma(2.5)", std::gamma_distribution<double>(2.5));
    add_std("poisson(100)", std::poisson_distribution<int>(100));
    add_std("binomial(100,0.3)", std::binomial_distribution<int>(100, 0.3));
    add_scalar<int>("mt19937_64/bernoulli", "std", only_headline,
                    [d = std::bernoulli_distribution(0.3), engine = std::mt19937_64()]() mutable {
                        return d(engine);
                    });
    add_scalar<double>("formula/asian", "std", asian::paths,
                       [normal = std::normal_distribution(asian::drift, asian::volatility),
                        engine = std::mt19937_64()]() mutable {
                           double s = asian::spot;
                           double total = 0;
                           for (int t = 0; t < asian::steps; ++t) {
                               s *= std::exp(normal(engine));
                               total += s;
                           }
                           return std::max(total / asian::steps - asian::spot, 0.0);
                       });
    add<double>("none/memset", "libc", {1 << 27},
                [](std::span<double> out) { std::memset(out.data(), 1, out.size_bytes()); });
});

} // namespace
} // namespace bench
