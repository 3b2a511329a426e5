// What stands behind the C interface's pointers, and how its calls fail.
#pragma once

#include <lanerng/detail/registry.hpp>
#include <lanerng/detail/sequence/sobol_points.hpp>
#include <lanerng/lanerng.h>

#include <stdexcept>

// Each starts with a tag, so that a pointer to another type is an error.

struct lanerng_generator {
    static constexpr std::uint64_t own_tag = 0x6c616e65'67656e31U;
    static constexpr const char* kind = "generator";
    std::uint64_t tag = own_tag;
    std::variant<lanerng::detail::Piece, lanerng::detail::SobolState> source;
    unsigned threads = 1;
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
    if (required(handle, Handle::kind)->tag != Handle::own_tag) {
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

/// Keeps the message of the exception that is being handled, and gives its status.
lanerng_status status_of_exception() noexcept;

template <class Work> lanerng_status guarded(Work work) noexcept {
    try {
        work();
        return LANERNG_OK;
    } catch (...) {
        return status_of_exception();
    }
}

} // namespace lanerng::c
