// What the parts of the compiled module share.
#pragma once

#include "lookahead.hpp"

#include <lanerng/detail/registry.hpp>
#include <lanerng/detail/sequence/addresses.hpp>
#include <lanerng/detail/sequence/sobol_points.hpp>
#include <lanerng/formula.hpp>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <mutex>
#include <utility>

namespace lanerng::python {

namespace nb = nanobind;
using detail::i64;
using detail::OutputType;
using detail::Piece;
using detail::u64;
using Output = nb::ndarray<nb::c_contig, nb::device::cpu>;
using Reals = nb::ndarray<const double, nb::c_contig, nb::ndim<1>, nb::device::cpu>;

inline std::vector<double> as_vector(const Reals& array) {
    return {array.data(), array.data() + array.size()};
}

/// Marks the source that a call holds while it runs the user's Python, on any thread. That code
/// would wait for ever if it asked for the source, or for one that a call further out holds.
class Holding {
public:
    /// `outer` is innermost(), as the thread that made the call saw it.
    Holding(const void* source, const Holding* outer)
        : source_(source), outer_(outer), before_(std::exchange(innermost_, this)) {}
    ~Holding() { innermost_ = before_; }
    Holding(const Holding&) = delete;
    Holding& operator=(const Holding&) = delete;

    static const Holding* innermost() { return innermost_; }

    static bool includes(const void* source) {
        const Holding* each = innermost_;
        while (each != nullptr && each->source_ != source) {
            each = each->outer_;
        }
        return each != nullptr;
    }

private:
    // NOLINTNEXTLINE(readability-identifier-naming): it is private.
    static inline thread_local const Holding* innermost_ = nullptr;
    const void* source_;
    const Holding* outer_;
    const Holding* before_;
};

/// How many forks lie between this process and the one that loaded the module.
inline unsigned forks = 0;

/// A source that threads may share. Each method is one atomic step, and nobody waits for the mutex
/// while holding the interpreter's lock.
template <class Source> class Shared {
public:
    explicit Shared(Source source) : source_(std::move(source)) {}
    Shared(Shared&& other) noexcept : source_(std::move(other.source_)) {}

    /// For work that changes only the list of children, which an integrand may do too.
    template <class Work> auto hand_out(Work work) {
        const Lock held = Holding::includes(this) ? Lock() : lock();
        return work(source_);
    }

    /// The same for work that changes nothing.
    template <class Work> auto look(Work work) {
        return hand_out([&](const Source& source) { return work(source); });
    }

    /// For short work, which must leave the source as it was if it throws. It keeps the
    /// interpreter's lock.
    template <class Work> auto briefly(Work work) {
        const Lock held = lock();
        return work(source_);
    }

    /// For long work. It runs on a copy, without the interpreter's lock.
    template <class Work> void at_length(Work work) {
        Lock taken = lock();
        const nb::gil_scoped_release released;
        const Lock held = std::move(taken); // So that it is given up first.
        on_copy(work);
    }

    /// For work that runs the user's Python. It runs on a copy.
    template <class Work> void calling_back(Work work) {
        const Lock held = lock();
        const Holding holding(this, Holding::innermost());
        on_copy(work);
    }

    /// Releasing the interpreter's lock costs about as much as 256 values.
    template <class Work> void for_values(std::size_t count, Work work) {
        count <= 256 ? briefly(work) : at_length(work);
    }

    /// The same for NumPy's callbacks, which come without the interpreter's lock, and leave the
    /// lookahead as it is.
    template <class Work> auto for_numpy(Work work) {
        const Lock held = lock_mutex();
        return work(source_);
    }

    Lookahead lookahead;

private:
    using Lock = std::unique_lock<std::timed_mutex>;

    template <class Work> void on_copy(Work work) {
        Source copy = source_;
        if constexpr (std::same_as<Source, Piece>) {
            const std::uint32_t changes = source_.children.changes;
            work(copy);
            if (source_.children.changes != changes) {
                if (source_.children.overlap(source_.drawn(), copy.drawn())) {
                    detail::throw_used_by("an integrand or a callback");
                }
                adopt_children(copy, source_);
            }
        } else {
            work(copy);
        }
        source_ = copy;
    }

    Lock lock() {
        Lock held = lock_mutex();
        if (lookahead.is_ahead()) [[unlikely]] {
            held.unlock();
            return lookahead.with_numpy_waiting([&] {
                Lock again = lock_mutex();
                lookahead.settle(source_);
                return again;
            });
        }
        lookahead.settle(source_);
        return held;
    }

    Lock lock_mutex() {
        if (Holding::includes(this)) {
            throw std::invalid_argument("an integrand or a callback must not use the generator "
                                        "that is calling it; give it a stream of its own");
        }
        if (forks_ != forks) { // A thread that held it was left behind, with only a copy changed.
            std::construct_at(&mutex_);
            forks_ = forks;
            lookahead.settle(source_);
        }
        Lock held(mutex_, std::try_to_lock);
        while (!held) {
            const nb::gil_scoped_acquire acquired; // NumPy's callbacks may come with it or without.
            if (PyErr_CheckSignals() != 0) {
                throw nb::python_error();
            }
            const nb::gil_scoped_release released;
            static_cast<void>(held.try_lock_for(std::chrono::milliseconds(50)));
        }
        return held;
    }

    Source source_;
    std::timed_mutex mutex_;
    unsigned forks_ = forks;
};

/// An array that owns the values.
inline nb::ndarray<nb::numpy, double> new_array(std::vector<double> values) {
    auto* const kept = new std::vector<double>(std::move(values));
    const nb::capsule owner(
        kept, [](void* list) noexcept { delete static_cast<std::vector<double>*>(list); });
    return {kept->data(), {kept->size()}, owner};
}

using State = Shared<Piece>;
using Points = Shared<detail::SobolState>;
using SharedBatch = Shared<detail::IdBatch>;

void bind_sampling(nb::module_& module, nb::class_<State>& state, nb::class_<Points>& points,
                   nb::class_<SharedBatch>& batch);
/// For long work without the interpreter's lock. What it gives throws after Ctrl-C.
std::function<void()> signal_checker();

/// Raises an exception in that thread, as soon as it runs Python again. Any thread may call it.
void raise_later(unsigned long thread, PyObject* type, const char* message);
PyObject* exhausted_class();

void bind_choices(nb::module_& module, nb::class_<State>& state, nb::class_<SharedBatch>& batch);
void bind_numba(nb::module_& module);
void bind_formulas(nb::module_& module);
void bind_keyed(nb::class_<State>& state, nb::class_<SharedBatch>& batch);
void bind_density(nb::class_<detail::RuntimeDistribution>& table);
void bind_orders(nb::class_<State>& state);
void bind_integration(nb::module_& module, nb::class_<State>& state, nb::class_<Points>& points);
void bind_bit_generator(nb::module_& module, nb::class_<State>& state, nb::handle exhausted);

} // namespace lanerng::python
