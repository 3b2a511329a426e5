// What the Fortran module needs beyond lanerng.h.
#include "handles.hpp"

#include <lanerng/detail/sequence/bijection.hpp>

#include <lanerng/distributions/density.hpp>

#include <algorithm>

#include <cstring>

using namespace lanerng::c;

// The size of `state` in lanerng.f90.
static_assert(sizeof(lanerng_generator) <= 456 * sizeof(std::int64_t) &&
              alignof(lanerng_generator) <= 8);
static_assert(std::is_trivially_copyable_v<lanerng_generator>);

/// As c_places_mark in c_interface.f90.
struct PlacesMark { // NOLINT(misc-use-internal-linkage): an exported function takes it.
    const void* owner;
    std::uint32_t column;
    std::uint32_t claims;
};

#pragma GCC visibility push(default)
extern "C" {

/// So that the module's own checks report through lanerng_message() too.
lanerng_status lanerng_detail_refuse(const char* why) {
    return failed(LANERNG_INVALID_ARGUMENT, why);
}

std::uint64_t lanerng_detail_system_seed() { return lanerng::detail::system_seed(); }

std::uint64_t lanerng_detail_density_calls() { return lanerng::DensityOptions{}.calls; }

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

/// As a QuickFill. `index` is the distribution's place in the catalogue.
lanerng_status lanerng_detail_fill_quickly(lanerng_generator* generator, unsigned index,
                                           unsigned given, const double* parameters,
                                           lanerng_type type, void* out, size_t count) {
    return quick_fills[index](generator, parameters, given, type, out, count);
}

/// Chooses which of a batch's two lists of places a fill may change, as mark->column, from 1.
///
/// gfortran passes a batch with `value` as a copy that shares the caller's arrays. So a batch that
/// finds itself at a new address moves to the other list, and leaves the first to its caller. Each
/// list ends with a count of the claims on it, which shows if a further copy has overwritten it.
lanerng_status lanerng_detail_claim_places(PlacesMark* mark, std::uint32_t* lists,
                                           size_t id_count) {
    const auto list = [&] { return lists + (mark->column - 1) * (id_count + 1); };
    const std::uint32_t* const own = list();
    if (own[id_count] != mark->claims) {
        return failed(
            LANERNG_INVALID_ARGUMENT,
            "this batch was changed through a copy that shares its memory, as an argument "
            "with the value attribute does; copy it by assignment");
    }
    if (mark->owner != mark) {
        mark->column = 3 - mark->column;
        std::copy_n(own, id_count, list());
    }
    mark->owner = mark;
    mark->claims = list()[id_count] = std::max(lists[id_count], lists[2 * id_count + 1]) + 1;
    return LANERNG_OK;
}

/// `address` is the seed, the purpose and the step. Without a distribution, it only checks those.
lanerng_status lanerng_detail_fill_batch(const std::uint64_t* address, const std::uint64_t* ids,
                                         std::uint32_t* places, size_t id_count, unsigned threads,
                                         const lanerng_distribution* distribution,
                                         lanerng_type type, void* out, size_t count) {
    return guarded([&] {
        const std::shared_ptr<void> no_owner;
        lanerng::detail::IdBatch batch{
            lanerng::detail::Address::of(address[0], address[1]).at(address[2]),
            id_count,
            {no_owner, ids},
            {no_owner, places}};
        checked_threads(threads);
        if (distribution != nullptr) {
            fill(batch, threads, checked(distribution), type, out, count);
        }
        if (batch.places.get() != places) {
            std::copy_n(batch.places.get(), id_count, places);
        }
    });
}

/// Fortran keeps a density's table in an array of its own.
const double* lanerng_detail_cells_of(const lanerng_distribution* density, size_t* count) {
    *count = density_of(density).size;
    return density_of(density).cells;
}

/// A density that points to such an array.
lanerng_status lanerng_detail_density_on(const double* cells, size_t count,
                                         lanerng_distribution** made) {
    using namespace lanerng::detail;
    return guarded([&] {
        lanerng::Density density;
        static_cast<TableView&>(density) = {cells, count, 0, bit_cast<u64>(cells[pieces::least]),
                                            bit_cast<u64>(cells[pieces::most])};
        *made = new lanerng_distribution{.runtime = RuntimeDistribution::of(density)};
    });
}

/// The module has checked the size and the index.
uint64_t lanerng_detail_permute_one(uint64_t size, uint64_t seed, int is_inverse, uint64_t index) {
    const auto order = lanerng::detail::Bijection::of(size, seed);
    return is_inverse != 0 ? order.at<true>(index) : order.at<false>(index);
}

} // extern "C"
#pragma GCC visibility pop
