/* The C interface, for C99 and later. docs/c-and-fortran.md has examples.
 *
 * A function that can fail returns a status. After a failure, lanerng_message() says why, and the
 * generator and the function's results are as they were. Only a buffer that was being filled may
 * have changed. One generator serves one thread at a time.
 */
#ifndef LANERNG_H
#define LANERNG_H

/* NOLINTBEGIN(modernize-*): this is C. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A failed fill leaves no random values behind, so the compiler warns if a status is ignored. */
#if defined(__GNUC__) || defined(__clang__)
#define LANERNG_CHECKED __attribute__((warn_unused_result))
#else
#define LANERNG_CHECKED
#endif

typedef int lanerng_status;
enum {
    LANERNG_OK = 0,
    LANERNG_INVALID_ARGUMENT = 1, /* A null pointer, a wrong type, or a bad name or parameter. */
    LANERNG_EXHAUSTED = 2,        /* The piece has run out, or its next draws belong to a child. */
    LANERNG_BAD_VALUE = 3,        /* An integrand gave a NaN or an infinity. */
    LANERNG_OUT_OF_MEMORY = 4,
    LANERNG_FAILED = 5,  /* Anything else. */
    LANERNG_DOUBTFUL = 6 /* An integral's error bar cannot be trusted. Its estimate is still set. */
};

/* The type of a buffer's values. Real distributions need one of the first two, and others one of
 * the rest. */
typedef int lanerng_type;
enum {
    LANERNG_DOUBLE,
    LANERNG_FLOAT,
    LANERNG_INT64,
    LANERNG_INT32,
    LANERNG_UINT64,
    LANERNG_UINT32,
    LANERNG_UINT8,
    LANERNG_BOOL /* One byte, which is 0 or 1. */
};

/* Why this thread's last failed call failed. The text lasts until its next failure. */
const char* lanerng_message(void);
const char* lanerng_version(void);

/* Generators. Each function with a `made` argument creates one, which lanerng_free releases. */

typedef struct lanerng_generator lanerng_generator;

/* The engine is "xoshiro-32", "philox-32", "xoshiro", "philox", "mrg32k3a", "mrg32k3a-53" or
 * "lehmer". A null pointer gives the default, which is the first of those. */
LANERNG_CHECKED lanerng_status lanerng_create(const char* engine, uint64_t seed,
                                              lanerng_generator** made);
/* From the engine's exact words, as a saved state lists them. */
LANERNG_CHECKED lanerng_status lanerng_create_from_state(const char* engine, const uint64_t* words,
                                                         size_t count, lanerng_generator** made);
/* R's state after RNGkind("L'Ecuyer-CMRG") and set.seed(seed). */
LANERNG_CHECKED lanerng_status lanerng_create_from_r_seed(int32_t seed, lanerng_generator** made);
/* The 2^17 draws of one address. The purpose is below 256, and the step below 2^40. */
LANERNG_CHECKED lanerng_status lanerng_create_keyed(uint64_t seed, uint64_t purpose, uint64_t id,
                                                    uint64_t step, lanerng_generator** made);
/* Sobol points. They fill whole points, discard counts points, and they have no streams. If
 * `scrambled` is 0, the seed is not used. */
LANERNG_CHECKED lanerng_status lanerng_create_sobol(size_t dimensions, uint64_t seed, int scrambled,
                                                    lanerng_generator** made);

LANERNG_CHECKED lanerng_status lanerng_copy(const lanerng_generator* generator,
                                            lanerng_generator** made);
/* It accepts a null pointer, as free() does. */
void lanerng_free(lanerng_generator* generator);

/* Threads may take children of one parent at once. A child is refused if it overlaps what the
 * parent has drawn, or a child of another kind or length. The parent may not draw a child's draws.
 */
LANERNG_CHECKED lanerng_status lanerng_stream(const lanerng_generator* parent, uint64_t index,
                                              lanerng_generator** made);
LANERNG_CHECKED lanerng_status lanerng_substream(const lanerng_generator* parent, uint64_t index,
                                                 lanerng_generator** made);
LANERNG_CHECKED lanerng_status lanerng_segment(const lanerng_generator* parent, uint64_t index,
                                               uint64_t length, lanerng_generator** made);
/* A draw is what one double uniform takes. */
LANERNG_CHECKED lanerng_status lanerng_discard(lanerng_generator* generator, uint64_t draws);
/* The draws before the end of the piece or the next child, or 2^64 - 1 if there are more. */
LANERNG_CHECKED lanerng_status lanerng_remaining(const lanerng_generator* generator,
                                                 uint64_t* draws);

/* The most threads that later fills and integrals may use: 1 at first, and 0 for every core. It
 * never changes a value. Copies and children keep it. */
LANERNG_CHECKED lanerng_status lanerng_set_threads(lanerng_generator* generator, unsigned threads);

/* Enough for any saved state, with its terminating zero. */
enum { LANERNG_SAVE_CAPACITY = 2048 };

/* One line of text, which C++, Python and the command can load too. */
LANERNG_CHECKED lanerng_status lanerng_save(const lanerng_generator* generator, char* text,
                                            size_t capacity);
LANERNG_CHECKED lanerng_status lanerng_load(const char* text, lanerng_generator** made);

/* Fills `count` values. The distribution's name and its parameters, in order, are those of
 * docs/distributions.md. Parameters that have defaults may be left out at the end. */
LANERNG_CHECKED lanerng_status lanerng_fill(lanerng_generator* generator, const char* distribution,
                                            const double* parameters, size_t parameter_count,
                                            lanerng_type type, void* out, size_t count);

/* One value, as lanerng_fill would give it, but with no name to look up. */
LANERNG_CHECKED lanerng_status lanerng_draw_uniform(lanerng_generator* generator, double low,
                                                    double high, double* out);
LANERNG_CHECKED lanerng_status lanerng_draw_normal(lanerng_generator* generator, double mean,
                                                   double stddev, double* out);
LANERNG_CHECKED lanerng_status lanerng_draw_exponential(lanerng_generator* generator, double mean,
                                                        double* out);
LANERNG_CHECKED lanerng_status lanerng_draw_gamma(lanerng_generator* generator, double shape,
                                                  double scale, double* out);
LANERNG_CHECKED lanerng_status lanerng_draw_beta(lanerng_generator* generator, double a, double b,
                                                 double* out);
LANERNG_CHECKED lanerng_status lanerng_draw_integers(lanerng_generator* generator, int64_t low,
                                                     int64_t high, int64_t* out);
LANERNG_CHECKED lanerng_status lanerng_draw_bernoulli(lanerng_generator* generator, double p,
                                                      int64_t* out);
LANERNG_CHECKED lanerng_status lanerng_draw_poisson(lanerng_generator* generator, double mean,
                                                    int64_t* out);
LANERNG_CHECKED lanerng_status lanerng_draw_binomial(lanerng_generator* generator, int64_t trials,
                                                     double p, int64_t* out);

/* Distributions as objects: for tables, for vectors, and for parameters that a double cannot hold.
 */

typedef struct lanerng_distribution lanerng_distribution;

/* The name of distribution `index`, or a null pointer past the last. */
const char* lanerng_distribution_name(size_t index);

/* With its default parameters. Those that have none must be set before it is used. */
LANERNG_CHECKED lanerng_status lanerng_distribution_create(const char* name,
                                                           lanerng_distribution** made);
/* For one that is made from arrays, such as "discrete" from weights. They are copied. */
LANERNG_CHECKED lanerng_status lanerng_distribution_from_arrays(const char* name,
                                                                const double* const* arrays,
                                                                const size_t* lengths,
                                                                size_t array_count,
                                                                lanerng_distribution** made);
void lanerng_distribution_free(lanerng_distribution* distribution);

/* The range of a parameter is checked when the distribution is used. */
LANERNG_CHECKED lanerng_status lanerng_set_real(lanerng_distribution* distribution,
                                                const char* parameter, double value);
LANERNG_CHECKED lanerng_status lanerng_set_integer(lanerng_distribution* distribution,
                                                   const char* parameter, int64_t value);
/* Such as a normal's "method". Any distribution of single numbers takes the method "inversion". */
LANERNG_CHECKED lanerng_status lanerng_set_choice(lanerng_distribution* distribution,
                                                  const char* parameter, const char* value);

/* Gives each value of a fill a parameter of its own, until that parameter is set again. The array
 * is copied. It has one for each value or, for a batch, may have one for each id. Its type is any
 * of the first six. */
LANERNG_CHECKED lanerng_status lanerng_set_array(lanerng_distribution* distribution,
                                                 const char* parameter, lanerng_type type,
                                                 const void* values, size_t count);

LANERNG_CHECKED lanerng_status lanerng_fill_from(lanerng_generator* generator,
                                                 const lanerng_distribution* distribution,
                                                 lanerng_type type, void* out, size_t count);

/* Puts `count` items, of `size` bytes each, in random order. */
LANERNG_CHECKED lanerng_status lanerng_shuffle(lanerng_generator* generator, void* items,
                                               size_t count, size_t size);
/* `count` different numbers below `population`, in random order. Unless `weights` is a null
 * pointer, it has one for each number, and each choice is in proportion to those that are left. */
LANERNG_CHECKED lanerng_status lanerng_sample(lanerng_generator* generator, uint64_t population,
                                              const double* weights, uint64_t* out, size_t count);

/* One place in each of `count` rows of `length` weights, or of logits unless `are_logits` is 0. */
LANERNG_CHECKED lanerng_status lanerng_categorical(lanerng_generator* generator, const double* rows,
                                                   size_t length, int are_logits, uint64_t* out,
                                                   size_t count);

/* The numbers from 0 to size - 1, in an order that the size and the seed decide. It needs no array,
 * and the size may be 2^63. 0 threads is one for each core. */

/* The items from place `first` on. */
LANERNG_CHECKED lanerng_status lanerng_permutation_fill(uint64_t size, uint64_t seed,
                                                        uint64_t first, uint64_t* out, size_t count,
                                                        unsigned threads);
/* The item at each place, and the place of each item. `out` may be the list itself. */
LANERNG_CHECKED lanerng_status lanerng_permutation_take(uint64_t size, uint64_t seed,
                                                        const uint64_t* places, uint64_t* out,
                                                        size_t count, unsigned threads);
LANERNG_CHECKED lanerng_status lanerng_permutation_index(uint64_t size, uint64_t seed,
                                                         const uint64_t* items, uint64_t* out,
                                                         size_t count, unsigned threads);

/* Any density. Fill from it as from any other distribution. For straight lines between points, give
 * lanerng_distribution_from_arrays the name "density", their x and their heights. */

/* It must return, and not jump out. It need not integrate to 1. */
typedef double (*lanerng_pdf)(double x, void* context);

/* Either limit may be infinite. The breaks are places to look closely at. */
LANERNG_CHECKED lanerng_status lanerng_density_create(lanerng_pdf pdf, void* context, double low,
                                                      double high, const double* breaks,
                                                      size_t break_count,
                                                      lanerng_distribution** made);
/* The same for a costly function. The table is checked at about `calls` places, and not 2^20. */
LANERNG_CHECKED lanerng_status lanerng_density_create_with_calls(lanerng_pdf pdf, void* context,
                                                                 double low, double high,
                                                                 const double* breaks,
                                                                 size_t break_count, uint64_t calls,
                                                                 lanerng_distribution** made);
LANERNG_CHECKED lanerng_status lanerng_density_quantile(const lanerng_distribution* density,
                                                        const double* u, double* x, size_t count);
/* The largest |F(x) - u| that the set-up measured. */
LANERNG_CHECKED lanerng_status lanerng_density_error(const lanerng_distribution* density,
                                                     double* error);
/* The text lasts until this thread's next lanerng_density_save. */
LANERNG_CHECKED lanerng_status lanerng_density_save(const lanerng_distribution* density,
                                                    const char** text);
LANERNG_CHECKED lanerng_status lanerng_density_load(const char* text, lanerng_distribution** made);

/* The addresses of many ids at one step. */

typedef struct lanerng_batch lanerng_batch;

/* The ids are copied. */
LANERNG_CHECKED lanerng_status lanerng_batch_create(uint64_t seed, uint64_t purpose,
                                                    const uint64_t* ids, size_t count,
                                                    uint64_t step, lanerng_batch** made);
void lanerng_batch_free(lanerng_batch* batch);
LANERNG_CHECKED lanerng_status lanerng_batch_set_threads(lanerng_batch* batch, unsigned threads);
/* Fills whole rows, each with a value for every id. Column j goes on as the generator from
 * lanerng_create_keyed for ids[j] would. */
LANERNG_CHECKED lanerng_status lanerng_batch_fill(lanerng_batch* batch,
                                                  const lanerng_distribution* distribution,
                                                  lanerng_type type, void* out, size_t count);

/* Integration. */

/* With more than one thread, it is called from several at once. It must return, and not jump out.
 * To stop the run, return a NaN. */
typedef double (*lanerng_integrand)(const double* x, size_t dimensions, void* context);

/* All zeros gives the defaults. */
typedef struct lanerng_options {
    const char* method; /* "plain", "antithetic", "vegas" or "sobol". */
    uint64_t samples;   /* The most values of the integrand to take. */
    double absolute_tolerance;
    double relative_tolerance;
    const char* resume; /* The checkpoint of an earlier estimate of the same problem. */
    int allow_doubtful; /* Unless it is 0, an estimate that has a warning counts as a success. */
} lanerng_options;

/* Its two texts last until this thread's next lanerng_integrate. */
typedef struct lanerng_estimate {
    double value;
    double standard_error;
    uint64_t samples;
    double chi_square_per_dof;
    int tolerance_met;
    const char* warning; /* Empty, or why the standard error is not to be trusted. */
    const char* checkpoint;
} lanerng_estimate;

/* The integral over a box, whose limits may be infinite. `options` may be a null pointer. */
LANERNG_CHECKED lanerng_status lanerng_integrate(lanerng_generator* generator, lanerng_integrand f,
                                                 void* context, size_t dimensions,
                                                 const double* lower, const double* upper,
                                                 const lanerng_options* options,
                                                 lanerng_estimate* estimate);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif
