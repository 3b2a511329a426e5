#include "harness.hpp"

#include <boost/random.hpp>

namespace bench {
namespace {

template <class D> void add_boost(const std::string& name, D distribution) {
    add_scalar<typename D::result_type>(
        "mt19937_64/" + name, "boost", only_headline,
        [distribution, engine = boost::random::mt19937_64()]() mutable {
            return distribution(engine);
        });
}

const Suite suite([] {
    add_boost("uniform", boost::random::uniform_01<double>());
    add_boost("exponential", boost::random::exponential_distribution<double>());
    add_boost("normal", boost::random::normal_distribution<double>());
    add_boost("geometric", boost::random::geometric_distribution<int>(0.3));
});

} // namespace
} // namespace bench
