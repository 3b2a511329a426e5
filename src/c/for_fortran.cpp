// What the Fortran module needs beyond lanerng.h.
#include "handles.hpp"

#include <cstring>

using namespace lanerng::c;

// The size of `state` in lanerng.f90.
static_assert(sizeof(lanerng_generator) <= 96 * sizeof(std::int64_t) &&
              alignof(lanerng_generator) <= 8);
static_assert(std::is_trivially_copyable_v<lanerng_generator>);

#pragma GCC visibility push(default)
extern "C" {

/// So that the module's own checks report through lanerng_message() too.
lanerng_status lanerng_detail_refuse(const char* why) {
    return failed(LANERNG_INVALID_ARGUMENT, why);
}

/// Moves a new generator's bytes into a Fortran variable, and frees it.
void lanerng_detail_move(lanerng_generator* made, void* state) {
    std::memcpy(state, made, sizeof *made);
    lanerng_free(made);
}

lanerng_status lanerng_detail_fill(lanerng_generator* generator,
                                   const lanerng_distribution* distribution, lanerng_type type,
                                   void* out, size_t count, size_t first_extent) {
    return guarded(
        [&] { fill(checked(generator), checked(distribution), type, out, count, first_extent); });
}

} // extern "C"
#pragma GCC visibility pop
