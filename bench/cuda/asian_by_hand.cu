#include "asian.hpp"

#include <curand_kernel.h>

namespace bench {
namespace {

/// Box-Muller gives two normals at once, which is cuRAND's cheapest way.
__global__ void asian_paths(double* payoffs, unsigned count, double drift, double volatility) {
    const unsigned path = blockIdx.x * blockDim.x + threadIdx.x;
    curandStatePhilox4_32_10_t state;
    curand_init(1, path, 0, &state);
    double s = 100;
    double total = 0;
#pragma unroll 1
    for (int t = 0; t < asian_steps; t += 2) {
        const double2 z = curand_normal2_double(&state);
        s *= exp(drift + volatility * z.x);
        total += s;
        s *= exp(drift + volatility * z.y);
        total += s;
    }
    if (path < count) {
        payoffs[path] = fmax(total / asian_steps - 100, 0.0);
    }
}

} // namespace

void asian_by_hand(double* payoffs, unsigned count) {
    asian_paths<<<(count + 127) / 128, 128>>>(payoffs, count, asian_drift, asian_volatility);
}

} // namespace bench
