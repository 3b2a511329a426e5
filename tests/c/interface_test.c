/* The C interface, from C99. The expected values are those of RngStreams, and of Joe and Kuo. */
#include "expect.h"

#include <fenv.h>
#include <math.h>

static double uniform(lanerng_generator* rng) {
    double u = 0;
    EXPECT_OK(lanerng_fill(rng, "uniform", NULL, 0, LANERNG_DOUBLE, &u, 1));
    return u;
}

static void streams_and_states_are_those_of_rngstreams(void) {
    const uint64_t words[] = {12345, 12345, 12345, 12345, 12345, 12345};
    lanerng_generator* rng[4] = {NULL};
    char text[LANERNG_SAVE_CAPACITY];
    uint64_t left = 0;
    EXPECT_OK(lanerng_create_from_state("mrg32k3a", words, 6, &rng[0]));
    EXPECT(fabs(uniform(rng[0]) - 0.1270111220) < 1e-10);
    EXPECT_OK(lanerng_stream(rng[0], 1, &rng[1]));
    EXPECT_OK(lanerng_save(rng[1], text, sizeof text));
    EXPECT(strstr(text, "3692455944,1366884236,2968912127") != NULL);
    EXPECT_OK(lanerng_load(text, &rng[2]));
    EXPECT(uniform(rng[1]) == uniform(rng[2]));
    EXPECT_OK(lanerng_segment(rng[1], 2, 10, &rng[3]));
    EXPECT_OK(lanerng_discard(rng[3], 7));
    EXPECT_FAILS(lanerng_discard(rng[3], 4), LANERNG_EXHAUSTED, "3 left");
    EXPECT(lanerng_remaining(rng[3], &left) == LANERNG_OK && left == 3);
    for (int i = 0; i < 4; ++i) {
        lanerng_free(rng[i]);
    }
}

static void every_distribution_fills_or_says_what_it_needs(lanerng_generator* rng) {
    const double parameters[] = {1.5, 2, 2};
    const double whole[] = {3, 4, 5};
    const double half = 0.5;
    double out[4];
    size_t filled = 0;
    const char* name = NULL;
    for (size_t i = 0; (name = lanerng_distribution_name(i)) != NULL; ++i) {
        int is_filled = 0;
        for (size_t way = 0; way < 24 && !is_filled; ++way) {
            is_filled = lanerng_fill(rng, name,
                                     way % 3 == 0   ? parameters
                                     : way % 3 == 1 ? whole
                                                    : &half,
                                     way % 3 == 2 ? 1 : way / 6,
                                     way / 3 % 2 == 0 ? LANERNG_DOUBLE : LANERNG_INT64, out,
                                     4) == LANERNG_OK;
        }
        EXPECT(is_filled || strstr(lanerng_message(), "needs its") != NULL);
        filled += (size_t)is_filled;
    }
    EXPECT(filled >= 35);
}

static void objects_hold_arrays_and_wide_integers(lanerng_generator* rng) {
    const double trials = 9;
    const double weights[] = {0, 2, 0};
    const double* const arrays[] = {&trials, weights};
    const size_t lengths[] = {1, 3};
    lanerng_distribution* d = NULL;
    int64_t out[3];
    EXPECT_OK(lanerng_distribution_from_arrays("multinomial", arrays, lengths, 2, &d));
    EXPECT(lanerng_fill_from(rng, d, LANERNG_INT64, out, 3) == LANERNG_OK && out[0] == 0 &&
           out[1] == 9);
    lanerng_distribution_free(d);
    EXPECT_OK(lanerng_distribution_create("integers", &d));
    EXPECT_REFUSED(lanerng_fill_from(rng, d, LANERNG_INT64, out, 1), "integers needs its high");
    EXPECT_OK(lanerng_set_integer(d, "low", INT64_MAX - 1));
    EXPECT_OK(lanerng_set_integer(d, "high", INT64_MAX - 1));
    EXPECT(lanerng_fill_from(rng, d, LANERNG_INT64, out, 1) == LANERNG_OK &&
           out[0] == INT64_MAX - 1);
    EXPECT_REFUSED(lanerng_set_real(d, "low", 0.5), "whole number");
    EXPECT_REFUSED(lanerng_set_real(d, "mean", 1), "no parameter 'mean'");
    EXPECT_REFUSED(lanerng_set_choice(d, "low", "polar"), "must be a number");
    EXPECT_REFUSED(lanerng_discard((lanerng_generator*)d, 1), "not to a lanerng_generator");
    lanerng_distribution_free(d);
}

static void sobol_points_are_joe_and_kuos(void) {
    lanerng_generator* points = NULL;
    lanerng_generator* other = NULL;
    char text[LANERNG_SAVE_CAPACITY];
    float x[3];
    EXPECT_OK(lanerng_create_sobol(3, 0, 0, &points));
    EXPECT_OK(lanerng_discard(points, 4));
    EXPECT_REFUSED(lanerng_stream(points, 1, &other), "Sobol points cannot");
    EXPECT(lanerng_save(points, text, sizeof text) == LANERNG_OK &&
           lanerng_load(text, &other) == LANERNG_OK);
    EXPECT_OK(lanerng_fill(other, "uniform", NULL, 0, LANERNG_FLOAT, x, 3));
    EXPECT(x[0] == 0.375F && x[1] == 0.375F && x[2] == 0.625F);
    lanerng_free(points);
    lanerng_free(other);
}

static double scaled_product(const double* x, size_t dimensions, void* context) {
    return *(const double*)context * x[0] * x[dimensions - 1];
}

static void integrals_have_error_bars_and_resume(lanerng_generator* rng) {
    const double lower[] = {0, 0};
    const double upper[] = {1, 2};
    double scale = 3;
    lanerng_options options = {"sobol", 4096, 0, 0, NULL, 0};
    lanerng_estimate found;
    EXPECT_OK(lanerng_integrate(rng, scaled_product, &scale, 2, lower, upper, &options, &found));
    options.samples = 65536;
    options.resume = found.checkpoint;
    EXPECT_OK(lanerng_integrate(rng, scaled_product, &scale, 2, lower, upper, &options, &found));
    EXPECT(fabs(found.value - 3) < 4 * found.standard_error && found.standard_error < 1e-3 &&
           found.warning[0] == 0);
    scale = NAN;
    EXPECT_FAILS(lanerng_integrate(rng, scaled_product, &scale, 2, lower, upper, NULL, &found),
                 LANERNG_BAD_VALUE, "NaN at point 0");
    EXPECT_REFUSED(lanerng_integrate(rng, NULL, NULL, 2, lower, upper, NULL, &found),
                   "f is a null");
}

static void bad_calls_are_named_and_move_nothing(lanerng_generator* rng) {
    const double negative[] = {0, -1};
    lanerng_generator* before = NULL;
    double out[2];
    char text[8];
    EXPECT_OK(lanerng_copy(rng, &before));
    EXPECT_REFUSED(lanerng_fill(NULL, "normal", NULL, 0, LANERNG_DOUBLE, out, 2),
                   "generator is a null");
    EXPECT_REFUSED(lanerng_fill(rng, NULL, NULL, 0, LANERNG_DOUBLE, out, 2), "name is a null");
    EXPECT_REFUSED(lanerng_fill(rng, "normal", NULL, 2, LANERNG_DOUBLE, out, 2),
                   "parameters is a null");
    EXPECT_REFUSED(lanerng_fill(rng, "normal", NULL, 0, LANERNG_DOUBLE, NULL, 2), "out is a null");
    EXPECT_REFUSED(lanerng_fill(rng, "normal", NULL, 0, LANERNG_INT64, out, 2),
                   "doubles or floats");
    EXPECT_REFUSED(lanerng_fill(rng, "bits", NULL, 0, LANERNG_UINT8, out, 2), "not fit uint8");
    EXPECT_REFUSED(lanerng_fill(rng, "poisson", NULL, 0, 17, out, 2), "got type 17");
    EXPECT_REFUSED(lanerng_fill(rng, "normal", NULL, 0, LANERNG_DOUBLE, out, (size_t)-1),
                   "negative");
    EXPECT_REFUSED(lanerng_fill(rng, "normal", negative, 2, LANERNG_DOUBLE, out, 2),
                   "stddev must be");
    EXPECT_REFUSED(lanerng_fill(rng, "exponential", negative, 2, LANERNG_DOUBLE, out, 2),
                   "has 1 parameters");
    EXPECT_REFUSED(lanerng_fill(rng, "gauss", NULL, 0, LANERNG_DOUBLE, out, 2),
                   "no distribution 'gauss'");
    EXPECT_REFUSED(lanerng_save(rng, text, sizeof text), "capacity");
    EXPECT_REFUSED(lanerng_load("junk", &before), "lanerng-state");
    EXPECT_REFUSED(lanerng_create("mt", 1, &before), "engine must be");
    EXPECT_REFUSED(lanerng_create("philox", 1, NULL), "made is a null");
    EXPECT(uniform(rng) == uniform(before));
    lanerng_free(before);
}

static void a_doubtful_estimate_fails_and_is_kept(lanerng_generator* rng) {
    const double lower[] = {0, 0};
    const double upper[] = {1, 2};
    double scale = 0;
    lanerng_options options = {NULL, 4096, 0, 0, NULL, 0};
    lanerng_estimate found = {1, 1, 0, 0, 0, NULL, NULL};
    EXPECT_FAILS(lanerng_integrate(rng, scaled_product, &scale, 2, lower, upper, &options, &found),
                 LANERNG_DOUBTFUL, "0 at every point");
    EXPECT(found.samples == 4096 && found.value == 0 && found.checkpoint != NULL);
    options.samples = 8192;
    options.resume = found.checkpoint;
    options.allow_doubtful = 1;
    EXPECT_OK(lanerng_integrate(rng, scaled_product, &scale, 2, lower, upper, &options, &found));
    EXPECT(found.samples == 8192 && strstr(found.warning, "0 at every point") != NULL);
}

static void a_parent_and_its_children_never_overlap(void) {
    lanerng_generator* rng = NULL;
    lanerng_generator* child = NULL;
    uint64_t left = 0;
    double u = 0;
    EXPECT_OK(lanerng_create(NULL, 42, &rng));
    EXPECT(uniform(rng) == ((double)(0xd0764d4f4476689fU >> 12) + 0.5) / 4503599627370496.0);
    for (int i = 1; i < 70; ++i) { /* So that values are made ahead. */
        uniform(rng);
    }
    EXPECT_REFUSED(lanerng_segment(rng, 69, 1, &child), "has drawn");
    EXPECT_OK(lanerng_segment(rng, 71, 1, &child));
    EXPECT_OK(lanerng_remaining(rng, &left));
    EXPECT(left == 1 && uniform(rng) != uniform(child));
    EXPECT_FAILS(lanerng_fill(rng, "uniform", NULL, 0, LANERNG_DOUBLE, &u, 1), LANERNG_EXHAUSTED,
                 "handed out");
    lanerng_free(child);
    lanerng_free(rng);
}

/* Short calls look at the floating-point mode and flags only where their parameters may need it. */
static void short_calls_ignore_the_rounding_mode_and_raise_no_flag(lanerng_generator* chooser) {
    static const double numbers[] = {0,     1,  2,   30,   63,    250,  -250,  0.25,  0.26,
                                     0.999, 15, 2e5, 1e-3, 1e-30, 1e30, -1e30, 1e-300};
    static const int modes[] = {FE_TONEAREST, FE_TONEAREST, FE_UPWARD, FE_TOWARDZERO};
    for (size_t k = 0; k < 30000; ++k) {
        const char* const name = lanerng_distribution_name(k % 42);
        lanerng_generator* one = NULL;
        lanerng_generator* bulk = NULL;
        uint64_t expected[60];
        uint64_t found[60];
        double given[2];
        int64_t picks[4];
        const double range[] = {0, 16};
        EXPECT_OK(lanerng_fill(chooser, "integers", range, 2, LANERNG_INT64, picks, 4));
        given[0] = numbers[picks[0]];
        given[1] = numbers[picks[1]];
        EXPECT_OK(lanerng_create(k % 5 == 0 ? "mrg32k3a" : "philox-32", k, &one));
        EXPECT_OK(lanerng_copy(one, &bulk));
        const size_t count = 1 + (size_t)picks[2] % 2;
        const lanerng_type type =
            lanerng_fill(bulk, name, given, count, LANERNG_DOUBLE, expected, 0) == LANERNG_OK
                ? LANERNG_DOUBLE
                : LANERNG_INT64;
        const lanerng_status status = lanerng_fill(bulk, name, given, count, type, expected, 60);
        fesetround(modes[picks[3] % 4]);
        feclearexcept(FE_ALL_EXCEPT);
        for (size_t i = 0; i < (status == LANERNG_OK ? 60 : 1); i += i < 50 ? 1 : 5) {
            EXPECT(lanerng_fill(one, name, given, count, type, found + i, i < 50 ? 1 : 5) ==
                   status);
        }
        const int flags = fetestexcept(FE_ALL_EXCEPT & ~FE_INEXACT);
        fesetround(FE_TONEAREST);
        if (flags != 0 || (status == LANERNG_OK && memcmp(found, expected, sizeof found) != 0)) {
            printf("%s of %g and %g raises %d\n", name, given[0], given[1], flags);
            EXPECT(0);
        }
        lanerng_free(one);
        lanerng_free(bulk);
    }
}

static void named_draws_are_fills_of_one(lanerng_generator* rng) {
    static const double given[] = {3, 0.4};
    static const double bounds[] = {-3, 4};
    lanerng_generator* copy = NULL;
    double x[2][5];
    int64_t k[2][4];
    EXPECT_OK(lanerng_copy(rng, &copy));
    EXPECT_OK(lanerng_draw_uniform(rng, -3, 4, &x[0][0]));
    EXPECT_OK(lanerng_fill(copy, "uniform", bounds, 2, LANERNG_DOUBLE, &x[1][0], 1));
    EXPECT_OK(lanerng_draw_normal(rng, 3, 0.4, &x[0][1]));
    EXPECT_OK(lanerng_fill(copy, "normal", given, 2, LANERNG_DOUBLE, &x[1][1], 1));
    EXPECT_OK(lanerng_draw_exponential(rng, 3, &x[0][2]));
    EXPECT_OK(lanerng_fill(copy, "exponential", given, 1, LANERNG_DOUBLE, &x[1][2], 1));
    EXPECT_OK(lanerng_draw_gamma(rng, 3, 0.4, &x[0][3]));
    EXPECT_OK(lanerng_fill(copy, "gamma", given, 2, LANERNG_DOUBLE, &x[1][3], 1));
    EXPECT_OK(lanerng_draw_beta(rng, 3, 0.4, &x[0][4]));
    EXPECT_OK(lanerng_fill(copy, "beta", given, 2, LANERNG_DOUBLE, &x[1][4], 1));
    EXPECT_OK(lanerng_draw_integers(rng, -3, 4, &k[0][0]));
    EXPECT_OK(lanerng_fill(copy, "integers", bounds, 2, LANERNG_INT64, &k[1][0], 1));
    EXPECT_OK(lanerng_draw_bernoulli(rng, 0.4, &k[0][1]));
    EXPECT_OK(lanerng_fill(copy, "bernoulli", given + 1, 1, LANERNG_INT64, &k[1][1], 1));
    EXPECT_OK(lanerng_draw_poisson(rng, 3, &k[0][2]));
    EXPECT_OK(lanerng_fill(copy, "poisson", given, 1, LANERNG_INT64, &k[1][2], 1));
    EXPECT_OK(lanerng_draw_binomial(rng, 3, 0.4, &k[0][3]));
    EXPECT_OK(lanerng_fill(copy, "binomial", given, 2, LANERNG_INT64, &k[1][3], 1));
    for (size_t i = 0; i < 5; ++i) {
        EXPECT(x[0][i] == x[1][i] && k[0][i % 4] == k[1][i % 4]);
    }
    EXPECT_REFUSED(lanerng_draw_gamma(rng, -1, 1, x[0]), "gamma: shape");
    EXPECT_REFUSED(lanerng_draw_normal(rng, 0, 1, NULL), "out is a null pointer");
    EXPECT_REFUSED(lanerng_draw_normal(NULL, 0, 1, x[0]), "generator is a null pointer");
    lanerng_free(copy);
}

int main(void) {
    lanerng_generator* rng = NULL;
    EXPECT_OK(lanerng_create("xoshiro", 1, &rng));
    streams_and_states_are_those_of_rngstreams();
    every_distribution_fills_or_says_what_it_needs(rng);
    objects_hold_arrays_and_wide_integers(rng);
    a_doubtful_estimate_fails_and_is_kept(rng);
    a_parent_and_its_children_never_overlap();
    short_calls_ignore_the_rounding_mode_and_raise_no_flag(rng);
    named_draws_are_fills_of_one(rng);
    sobol_points_are_joe_and_kuos();
    integrals_have_error_bars_and_resume(rng);
    bad_calls_are_named_and_move_nothing(rng);
    lanerng_free(rng);
    return failures == 0 ? 0 : 1;
}
