// What stands behind the C interface's pointers, and how its calls fail.
#pragma once

#include "processor/float_mode.hpp"

#include <lanerng/detail/registry.hpp>
#include <lanerng/detail/sequence/addresses.hpp>
#include <lanerng/detail/sequence/ready.hpp>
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
    lanerng::detail::ShortReady ready{};

    /// Calls change(source) with its Piece or its SobolState.
    template <class Change> void with_source(Change change) {
        if (auto* const piece = std::get_if<lanerng::detail::Piece>(&source)) {
            ready.settle(*piece);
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
    bool is_inverted = false;
    /// For each parameter that differs from value to value, its column as in a ParameterBlock.
    std::optional<std::vector<double>> arrays[lanerng::detail::ParameterBlock::most_columns]{};
};

struct lanerng_batch {
    static constexpr std::uint64_t own_tag = 0x6c616e65'62617431U;
    static constexpr const char* kind = "batch";
    std::uint64_t tag = own_tag;
    lanerng::detail::IdBatch state;
    unsigned threads = 1;
};

namespace lanerng::c {

template <class T> T* required(T* pointer, const char* name) {
    if (pointer == nullptr) {
        throw std::invalid_argument(std::string(name) + " is a null pointer");
    }
    return pointer;
}

/// The pointer may be null if the count is 0.
inline void require_memory(const void* pointer, std::uint64_t count, const char* name) {
    if (count > PTRDIFF_MAX / 8) {
        detail::throw_bad_word("count", "no more than memory could hold (was it negative?)", count);
    }
    if (count != 0) {
        required(pointer, name);
    }
}

inline unsigned checked_threads(unsigned threads) {
    if (threads > 1024) {
        detail::throw_bad_word("threads", "from 0 to 1024", threads);
    }
    return threads;
}

/// The first word of a Fortran batch, where a generator has its tag.
inline constexpr std::uint64_t fortran_batch_tag = 1;

template <class Handle> Handle& checked(Handle* handle) {
    if (required(handle, Handle::kind)->tag == 0) { // As a Fortran variable starts.
        throw std::invalid_argument(std::string("the ") + Handle::kind +
                                    " has not been started, or has been freed");
    }
    if (handle->tag == fortran_batch_tag) {
        throw std::invalid_argument("a batch can only fill arrays that have a value for each id");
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

/// Throws for Sobol points, which cannot do `what`. Its cursor may lag behind.
template <class Generator> auto& piece_of(Generator* generator, const char* what) {
    auto* const piece = std::get_if<detail::Piece>(&checked(generator).source);
    if (piece == nullptr) {
        throw std::invalid_argument(std::string("Sobol points cannot ") + what);
    }
    return *piece;
}

inline detail::Piece& settled_piece_of(lanerng_generator* generator, const char* what) {
    detail::Piece& piece = piece_of(generator, what);
    generator->ready.settle(piece);
    return piece;
}

/// As lanerng_fill_from. Unless `first_extent` is 0, it must be the length of a vector or a point.
void fill(lanerng_generator& generator, const lanerng_distribution& distribution, lanerng_type type,
          void* out, std::size_t count, std::size_t first_extent = 0);
/// The same from any source.
void fill(detail::AnySource source, unsigned threads, const lanerng_distribution& distribution,
          lanerng_type type, void* out, std::size_t count, std::size_t first_extent = 0);

/// What a QuickFill returns for a call that needs the general checks. It has then changed nothing.
inline constexpr lanerng_status not_quick = -1;
/// A fill from those of a distribution's parameters whose bits are set in `given`.
using QuickFill = lanerng_status (*)(lanerng_generator* generator, const double* parameters,
                                     unsigned given, lanerng_type type, void* out,
                                     std::size_t count);
/// In the catalogue's order.
extern const std::array<QuickFill, detail::Catalogue::size> quick_fills;

/// Throws unless it is one.
const Density& density_of(const lanerng_distribution* handle);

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
