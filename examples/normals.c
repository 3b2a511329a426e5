/* Normals from C. They are the same bits that C++, Python and the command give. */
#include <lanerng/lanerng.h>

#include <inttypes.h>
#include <stdio.h>

enum { count = 10007 };

int main(void) {
    static double z[count];
    const double mean_and_stddev[] = {0, 1};
    lanerng_generator* rng = NULL;
    if (lanerng_create(NULL, 2718281828U, &rng) != LANERNG_OK ||
        lanerng_fill(rng, "normal", mean_and_stddev, 2, LANERNG_DOUBLE, z, count) != LANERNG_OK) {
        fprintf(stderr, "%s\n", lanerng_message());
        return 1;
    }
    lanerng_free(rng);

    /* The FNV-1a hash of the bytes is one of those that `lanerng verify` checks. */
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < sizeof z; ++i) {
        hash = (hash ^ ((const unsigned char*)z)[i]) * 0x100000001b3U;
    }
    printf("first %.17g, hash %016" PRIx64 "\n", z[0], hash);
    return hash == 0x503b608c2b17e3b6U ? 0 : 1;
}
