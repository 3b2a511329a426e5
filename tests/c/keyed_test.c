/* The C interface's addresses, arrays of parameters, shuffles, and single draws. */
#include "expect.h"

#include <math.h>

enum { id_count = 40, many = 3000 };

static void a_batch_gives_each_id_its_own_values(void) {
    uint64_t ids[id_count];
    float rates[id_count];
    int32_t counts[2][id_count];
    lanerng_batch* batch = NULL;
    lanerng_distribution* poisson = NULL;
    for (int j = 0; j < id_count; ++j) {
        ids[j] = UINT64_MAX - 977 * (uint64_t)j;
        rates[j] = (float)j;
    }
    EXPECT_OK(lanerng_batch_create(42, 1, ids, id_count, 7, &batch));
    EXPECT_OK(lanerng_batch_set_threads(batch, 2));
    EXPECT_OK(lanerng_distribution_create("poisson", &poisson));
    EXPECT_OK(lanerng_set_array(poisson, "mean", LANERNG_FLOAT, rates, id_count - 1));
    EXPECT_REFUSED(lanerng_batch_fill(batch, poisson, LANERNG_INT32, counts, 80),
                   "or 40, one for each id");
    EXPECT_OK(lanerng_set_array(poisson, "mean", LANERNG_FLOAT, rates, id_count));
    EXPECT_OK(lanerng_batch_fill(batch, poisson, LANERNG_INT32, counts, 80));
    for (int j = 0; j < id_count; ++j) {
        lanerng_generator* rng = NULL;
        const double mean = j;
        int32_t own[2] = {0};
        EXPECT_OK(lanerng_create_keyed(42, 1, ids[j], 7, &rng));
        EXPECT_OK(lanerng_fill(rng, "poisson", &mean, 1, LANERNG_INT32, own, 2));
        EXPECT(own[0] == counts[0][j] && own[1] == counts[1][j]);
        lanerng_free(rng);
    }
    EXPECT_REFUSED(lanerng_batch_create(42, 256, ids, 1, 0, &batch), "the purpose");
    EXPECT_REFUSED(lanerng_batch_create(42, 0, NULL, 1, 0, &batch), "ids is a null pointer");
    EXPECT_REFUSED(lanerng_batch_create(42, 0, ids, 1, (uint64_t)1 << 40, &batch), "the step");
    lanerng_batch_free(batch);
    lanerng_distribution_free(poisson);
}

static void arrays_of_parameters_give_what_a_loop_does(lanerng_generator* rng,
                                                       lanerng_generator* twin) {
    const int64_t bounds[] = {5, ((int64_t)1 << 62) + 1};
    const double halves[] = {1, 1.5};
    int64_t whole[2] = {0};
    double x[id_count];
    lanerng_distribution* d = NULL;
    for (int j = 0; j < id_count; ++j) {
        x[j] = j + 1;
    }
    EXPECT_OK(lanerng_distribution_create("exponential", &d));
    EXPECT_OK(lanerng_set_array(d, "rate", LANERNG_DOUBLE, x, id_count));
    EXPECT_REFUSED(lanerng_fill_from(rng, d, LANERNG_DOUBLE, x, 1), "one for each value");
    EXPECT_OK(lanerng_fill_from(rng, d, LANERNG_DOUBLE, x, id_count));
    for (int j = 0; j < id_count; ++j) {
        double own = 0;
        EXPECT_OK(lanerng_set_real(d, "mean", 1.0 / (j + 1)));
        EXPECT(lanerng_fill_from(twin, d, LANERNG_DOUBLE, &own, 1) == LANERNG_OK && own == x[j]);
    }
    lanerng_distribution_free(d);
    EXPECT_OK(lanerng_distribution_create("integers", &d));
    EXPECT_REFUSED(lanerng_set_array(d, "low", LANERNG_DOUBLE, halves, 2),
                   "element 1: low must be a whole");
    EXPECT_OK(lanerng_set_array(d, "low", LANERNG_INT64, bounds, 2));
    EXPECT_OK(lanerng_set_array(d, "high", LANERNG_INT64, bounds, 2));
    EXPECT_OK(lanerng_fill_from(rng, d, LANERNG_INT64, whole, 2));
    EXPECT(whole[0] == bounds[0] && whole[1] == bounds[1]);
    lanerng_distribution_free(d);
}

static void shuffles_and_samples_keep_their_items(lanerng_generator* rng) {
    char words[][3] = {"aA", "bB", "cC", "dD", "eE", "fF", "gG", "hH", "iI", "jJ"};
    const double weights[] = {0, 1, 0, 3};
    uint64_t picks[3] = {0};
    unsigned seen = 0;
    int moved = 0;
    EXPECT_OK(lanerng_shuffle(rng, words, 10, sizeof words[0]));
    for (int i = 0; i < 10; ++i) {
        EXPECT(words[i][0] - 'a' == words[i][1] - 'A');
        seen |= 1U << (words[i][0] - 'a');
        moved += words[i][0] != 'a' + i;
    }
    EXPECT(seen == 1023 && moved > 0);
    EXPECT_OK(lanerng_sample(rng, 4, weights, picks, 2));
    EXPECT(picks[0] * picks[1] == 3);
    EXPECT_OK(lanerng_sample(rng, 3, NULL, picks, 3));
    EXPECT((1 << picks[0] | 1 << picks[1] | 1 << picks[2]) == 7);
    EXPECT(lanerng_sample(rng, 2, NULL, picks, 3) == LANERNG_INVALID_ARGUMENT);
    EXPECT_REFUSED(lanerng_shuffle(rng, words, 10, 0), "the size of an item");
}

/* Runs of single draws, with saves and copies between them, against fills. */
static void values_that_are_made_ahead_never_show(const char* engine) {
    static const char* const names[] = {"uniform", "normal", "gamma"};
    static double ones[many];
    static double filled[many];
    const double shape = 0.7;
    lanerng_generator* rng[3] = {NULL};
    EXPECT_OK(lanerng_create(engine, 1, &rng[2]));
    EXPECT_OK(lanerng_segment(rng[2], 0, 100001, &rng[0]));
    EXPECT_OK(lanerng_copy(rng[0], &rng[1]));
    for (size_t round = 0, count = 1; round < 24; ++round, count = (count * 5 + 31) % 701 + 2) {
        char texts[2][LANERNG_SAVE_CAPACITY];
        uint64_t left[2] = {0, 1};
        const char* const name = names[round / 2 % 3];
        const size_t parameters = round / 2 % 3 == 2 ? 1 : 0;
        for (size_t i = 0; i < count + 1; ++i) {
            EXPECT_OK(lanerng_fill(rng[0], name, &shape, parameters, LANERNG_DOUBLE, &ones[i], 1));
        }
        EXPECT_OK(
            lanerng_fill(rng[1], name, &shape, parameters, LANERNG_DOUBLE, filled, count + 1));
        for (size_t i = 0; i < count + 1; ++i) {
            EXPECT(ones[i] == filled[i]);
        }
        for (int k = 0; k < 2; ++k) {
            EXPECT_OK(lanerng_save(rng[k], texts[k], sizeof texts[k]));
            EXPECT_OK(lanerng_remaining(rng[k], &left[k]));
            if (round % 5 == 0) {
                EXPECT_OK(lanerng_shuffle(rng[k], ones, 9, sizeof ones[0]));
            }
        }
        EXPECT(strcmp(texts[0], texts[1]) == 0 && left[0] == left[1]);
    }
    lanerng_free(rng[0]);
    lanerng_generator* stream = NULL;
    double u = 0;
    EXPECT_OK(lanerng_stream(rng[2], 1, &stream));
    EXPECT_OK(lanerng_segment(stream, 0, 333, &rng[0]));
    lanerng_free(stream);
    for (int i = 0; i < 333; ++i) { /* The last draws of a piece can still be had. */
        EXPECT_OK(lanerng_fill(rng[0], "uniform", NULL, 0, LANERNG_DOUBLE, &u, 1));
    }
    EXPECT_FAILS(lanerng_fill(rng[0], "uniform", NULL, 0, LANERNG_FLOAT, ones, 1),
                 LANERNG_EXHAUSTED, "only 0 left");
    for (int k = 0; k < 3; ++k) {
        lanerng_free(rng[k]);
    }
}

static void orders_and_choices_need_no_array(lanerng_generator* rng) {
    uint64_t items[100];
    uint64_t places[100];
    const double logits[] = {-INFINITY, 3, -INFINITY, -INFINITY, -INFINITY, 0};
    EXPECT_OK(lanerng_permutation_fill(1000000000000, 7, 500, items, 100, 1));
    EXPECT_OK(lanerng_permutation_index(1000000000000, 7, items, places, 100, 0));
    EXPECT(places[0] == 500 && places[99] == 599 && items[0] != 500);
    EXPECT_OK(lanerng_permutation_take(1000000000000, 7, places, places, 100, 1));
    EXPECT(memcmp(places, items, sizeof items) == 0);
    EXPECT_FAILS(lanerng_permutation_fill(99, 7, 0, items, 100, 1), LANERNG_INVALID_ARGUMENT,
                 "index 99");
    EXPECT_FAILS(lanerng_permutation_take(99, 7, NULL, items, 1, 1), LANERNG_INVALID_ARGUMENT,
                 "indices");
    EXPECT_OK(lanerng_categorical(rng, logits, 3, 1, places, 2));
    EXPECT(places[0] == 1 && places[1] == 2);
}

int main(void) {
    lanerng_generator* rng = NULL;
    lanerng_generator* twin = NULL;
    EXPECT_OK(lanerng_create("xoshiro", 1, &rng));
    EXPECT_OK(lanerng_copy(rng, &twin));
    a_batch_gives_each_id_its_own_values();
    arrays_of_parameters_give_what_a_loop_does(rng, twin);
    shuffles_and_samples_keep_their_items(rng);
    orders_and_choices_need_no_array(rng);
    values_that_are_made_ahead_never_show("mrg32k3a");
    values_that_are_made_ahead_never_show("xoshiro-32");
    lanerng_free(rng);
    lanerng_free(twin);
    return failures == 0 ? 0 : 1;
}
