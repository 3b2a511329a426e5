// The words that are made ahead for NumPy's samplers and Numba's.
#pragma once

#include <lanerng/detail/sequence/ready.hpp>

#include <nanobind/nanobind.h>

#include <memory>

namespace lanerng::python {

/// Those callers take ready words without the source's mutex, which would cost more than the word.
/// NumPy holds a lock of its own for each whole call, so whoever settles the words takes that.
struct Lookahead {
    std::unique_ptr<detail::Ready> ready; ///< Null until it is first needed.
    nanobind::object numpys_lock;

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
