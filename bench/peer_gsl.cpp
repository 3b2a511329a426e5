#include "harness.hpp"

#define HAVE_INLINE
#include <gsl/gsl_randist.h>

namespace bench {
namespace {

const Suite suite([] {
    // taus2 is the fastest of the generators that GSL's manual calls simulation quality.
    const std::shared_ptr<gsl_rng> rng(gsl_rng_alloc(gsl_rng_taus2), gsl_rng_free);
    add_scalar<double>("taus2/uniform", "gsl", only_headline,
                       [rng] { return gsl_rng_uniform(rng.get()); });
    add_scalar<double>("taus2/exponential", "gsl", only_headline,
                       [rng] { return gsl_ran_exponential(rng.get(), 1); });
    add_scalar<double>("taus2/normal", "gsl", only_headline,
                       [rng] { return gsl_ran_gaussian_ziggurat(rng.get(), 1); });
    add_scalar<int>("taus2/geometric", "gsl", only_headline,
                    [rng] { return gsl_ran_geometric(rng.get(), 0.3); });
});

} // namespace
} // namespace bench
