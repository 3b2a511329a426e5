// The words that are made ahead for NumPy's samplers and Numba's.
#pragma once

#include <lanerng/detail/sequence/ready.hpp>

#include <nanobind/nanobind.h>

#include <atomic>
#include <memory>

namespace lanerng::python {

/// Those callers take ready words without the source's mutex, which would cost more than the word.
/// NumPy holds a lock of its own for each whole call, so whoever settles the words takes that.
struct Lookahead {
    std::unique_ptr<detail::LongReady> ready; ///< Null until it is first needed.
    nanobind::object numpys_lock;
    /// The Python thread that last gave the source to Numba, whose workers have none of their own.
    unsigned long caller = 0;
    /// Marks the process in which a callback is making more words, or is 0. NumPy's lock keeps out
    /// a second callback, so one that finds the mark comes from threads that take no lock.
    std::atomic<unsigned> maker = 0;

    [[nodiscard]] bool is_ahead() const { return ready && ready->is_ahead(); }

    template <class Source> void settle(Source& source) {
        if constexpr (std::same_as<Source, detail::Piece>) {
            if (ready) {
                ready->settle(source);
            }
        }
    }

    template <class Work> auto with_numpy_waiting(Work work) {
        numpys_lock.attr("acquire")();
        const auto release = [](nanobind::object* lock) {
            const nanobind::error_scope kept;
            Py_XDECREF(PyObject_CallMethod(lock->ptr(), "release", nullptr));
        };
        const std::unique_ptr<nanobind::object, decltype(release)> held(&numpys_lock, release);
        return work();
    }
};

} // namespace lanerng::python
