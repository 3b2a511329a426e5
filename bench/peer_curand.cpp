// cuRAND's host generator, which needs no GPU.
#include "harness.hpp"

#include <curand.h>

#include <stdexcept>

namespace bench {
namespace {

void check(curandStatus_t status) {
    if (status != CURAND_STATUS_SUCCESS) {
        throw std::runtime_error("cuRAND failed with status " + std::to_string(status));
    }
}

const Suite suite([] {
    curandGenerator_t made = nullptr;
    check(curandCreateGeneratorHost(&made, CURAND_RNG_PSEUDO_MRG32K3A));
    const std::shared_ptr<curandGenerator_st> rng(made, curandDestroyGenerator);
    double first[2];
    check(curandGenerateUniformDouble(made, first, 2)); // The first call sets up its states.
    add<double>("mrg32k3a/uniform", "curand", only_headline, [rng](std::span<double> out) {
        check(curandGenerateUniformDouble(rng.get(), out.data(), out.size()));
    });
    add<double>("mrg32k3a/normal", "curand", only_headline, [rng](std::span<double> out) {
        check(curandGenerateNormalDouble(rng.get(), out.data(), out.size(), 0, 1));
    });
});

} // namespace
} // namespace bench
