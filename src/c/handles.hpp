// What stands behind the C interface's pointers, and how its calls fail.
#pragma once

#include "core/float_mode.hpp"

#include <lanerng/detail/registry.hpp>
#include <lanerng/detail/sequence/sobol_points.hpp>
#include <lanerng/lanerng.h>

#include <stdexcept>

namespace lanerng::c {

/// Sobol points without their table.
struct SobolPlace {
    detail::u64 dimensions;
    std::optional<detail::u64> seed;
    detail::u64 next;

    static SobolPlace of(const detail::SobolState& points) {
        return {points.dimensions, points.seed, points.next};
    }
    /// With the table, which each thread keeps for the points that it has lately used. Throws
    /// std::invalid_argument for bad dimensions.
    [[nodiscard]] detail::SobolState points() const;
};

} // namespace lanerng::c

// Each starts with a tag, so that a pointer to another type is an error.

/// It owns nothing, so that Fortran can hold its bytes as a plain value.
struct lanerng_generator {
    static constexpr std::uint64_t own_tag = 0x6c616e65'67656e31U;
    static constexpr const char* kind = "generator";
    std::uint64_t tag = own_tag;
    std::variant<lanerng::detail::Piece, lanerng::c::SobolPlace> source;
    unsigned threads = 1;

    /// Calls change(source) with its Piece or its SobolState.
    template <class Change> void with_source(Change change) {
        if (auto* const piece = std::get_if<lanerng::detail::Piece>(&source)) {
            change(*piece);
            return;
        }
        lanerng::detail::SobolState points = std::get<lanerng::c::SobolPlace>(source).points();
        change(points);
        source = lanerng::c::SobolPlace::of(points);
    }
};

struct lanerng_distribution {
    static constexpr std::uint64_t own_tag = 0x6c616e65'64697331U;
    static constexpr const char* kind = "distribution";
    std::uint64_t tag = own_tag;
    lanerng::detail::RuntimeDistribution runtime;
    unsigned given = 0; ///< A bit for each parameter that has been set.
};

namespace lanerng::c {

template <class T> T* required(T* pointer, const char* name) {
    if (pointer == nullptr) {
        throw std::invalid_argument(std::string(name) + " is a null pointer");
    }
    return pointer;
}

template <class Handle> Handle& checked(Handle* handle) {
    if (required(handle, Handle::kind)->tag == 0) { // As a Fortran variable starts.
        throw std::invalid_argument(std::string("the ") + Handle::kind +
                                    " has not been started, or has been freed");
    }
    if (handle->tag != Handle::own_tag) {
        throw std::invalid_argument(std::string("the pointer is not to a lanerng_") + Handle::kind);
    }
    return *handle;
}

template <class Handle> void release(Handle* handle) {
    if (handle != nullptr && handle->tag == Handle::own_tag) {
        delete handle;
    }
}

/// Throws for Sobol points, which cannot do `what`.
template <class Generator> auto& piece_of(Generator* generator, const char* what) {
    auto* const piece = std::get_if<detail::Piece>(&checked(generator).source);
    if (piece == nullptr) {
        throw std::invalid_argument(std::string("Sobol points cannot ") + what);
    }
    return *piece;
}

/// As lanerng_fill_from. Unless `first_extent` is 0, it must be the length of a vector or a point.
void fill(lanerng_generator& generator, const lanerng_distribution& distribution, lanerng_type type,
          void* out, std::size_t count, std::size_t first_extent = 0);

/// Sets lanerng_message(), and returns the status.
lanerng_status failed(lanerng_status status, const char* why);

/// Keeps the message of the exception that is being handled, and gives its status.
lanerng_status status_of_exception() noexcept;

template <class Work> lanerng_status guarded(Work work) noexcept {
    const detail::KeptFloatFlags flags; // Fortran reports any that are raised when it stops.
    try {
        work();
        return LANERNG_OK;
    } catch (...) {
        return status_of_exception();
    }
}

} // namespace lanerng::c
