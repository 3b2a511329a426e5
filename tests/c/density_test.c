/* Densities and inversion. */
#include "expect.h"

static double ramp(double x, void* slope) { return *(const double*)slope * x; }

int main(void) {
    double slope = 3;
    double error = 1;
    double u[100];
    double x[100];
    double again[100];
    const double ends[] = {0, 2};
    const double* const points[] = {ends, ends};
    const size_t lengths[] = {2, 2};
    const char* text = NULL;
    lanerng_generator* rng = NULL;
    lanerng_generator* twin = NULL;
    lanerng_distribution* made[3] = {NULL};
    lanerng_distribution* beta = NULL;
    EXPECT(!lanerng_density_create(ramp, &slope, 0, 2, NULL, 0, &made[0]));
    EXPECT(!lanerng_density_save(made[0], &text) && !lanerng_density_load(text, &made[1]));
    EXPECT(!lanerng_distribution_from_arrays("density", points, lengths, 2, &made[2]));
    EXPECT(!lanerng_create("philox", 1, &rng) && !lanerng_create("philox", 1, &twin));
    for (int k = 0; k < 3; ++k) {
        EXPECT(!lanerng_fill(twin, "uniform", NULL, 0, LANERNG_DOUBLE, u, 100));
        EXPECT(!lanerng_fill_from(rng, made[k], LANERNG_DOUBLE, x, 100));
        EXPECT(!lanerng_density_quantile(made[k], u, again, 100));
        EXPECT(!lanerng_density_error(made[k], &error) && error < 1e-10);
        for (int i = 0; i < 100; ++i) {
            const double miss = x[i] * x[i] / 4 - u[i];
            EXPECT(x[i] == again[i] && miss < 1e-10 && miss > -1e-10);
        }
        lanerng_distribution_free(made[k]);
    }

    EXPECT(!lanerng_distribution_create("beta", &beta) &&
           !lanerng_set_choice(beta, "method", "inversion"));
    EXPECT(lanerng_fill_from(rng, beta, LANERNG_DOUBLE, x, 1) !=
           LANERNG_OK); /* It has no shapes yet. */
    EXPECT(!lanerng_set_real(beta, "a", 2) && !lanerng_set_real(beta, "b", 1));
    EXPECT(!lanerng_fill(twin, "uniform", NULL, 0, LANERNG_DOUBLE, u, 100));
    for (int i = 0; i < 100; ++i) {
        EXPECT(!lanerng_fill_from(rng, beta, LANERNG_DOUBLE, x, 1));
        EXPECT(x[0] * x[0] - u[i] < 1e-10 && x[0] * x[0] - u[i] > -1e-10);
    }
    EXPECT(lanerng_set_choice(beta, "method", "polar") &&
           strstr(lanerng_message(), "must be inversion"));
    EXPECT(lanerng_density_error(beta, &error) && strstr(lanerng_message(), "needs a density"));
    EXPECT(lanerng_density_create(ramp, &slope, -1, 1, NULL, 0, &made[0]) &&
           strstr(lanerng_message(), "not negative"));
    lanerng_distribution_free(beta);
    lanerng_free(rng);
    lanerng_free(twin);
    return failures != 0;
}
