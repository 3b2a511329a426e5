// The functions that lanerng/_numba.py calls from compiled code, without the interpreter's lock.
#include "state.hpp"

#include <lanerng/catalogue.hpp>
#include <lanerng/keyed.hpp>

#include <atomic>
#include <chrono>

namespace lanerng::python {
namespace {

/// It lives in an array that Numba owns.
struct Drawer {
    KeyedGenerator rng;
    unsigned long caller; ///< The thread that called the compiled function.
};

/// A parallel loop of Numba's drops its workers' exceptions. So ours is raised in the caller's
/// thread as soon as that runs Python again, and until then each draw that fails gives filler.
class Failures {
public:
    [[nodiscard]] bool is_pending(unsigned long caller) const {
        return caller_.load(std::memory_order_relaxed) == caller && now() < until_;
    }

    /// For the exception that is being handled.
    void report(unsigned long caller, const std::exception& error) {
        if (!is_pending(caller)) {
            until_ = now() + 1;
            caller_ = caller;
            raise_later(caller,
                        dynamic_cast<const SegmentExhausted*>(&error) != nullptr ? exhausted_class()
                                                                                 : PyExc_ValueError,
                        error.what());
        }
    }

    void clear() { caller_ = 0; }

private:
    static double now() {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
            .count();
    }

    std::atomic<unsigned long> caller_ = 0;
    std::atomic<double> until_ = 0; ///< In case the exception is dropped without being made.
};

Failures failures;
unsigned long main_thread = 0;

/// A worker's own thread has no Python to raise an error in.
unsigned long this_caller() noexcept {
    return PyGILState_GetThisThreadState() != nullptr ? PyThread_get_thread_ident() : main_thread;
}

void start(void* memory, u64 seed, u64 purpose, unsigned long long caller, u64 id, u64 step,
           int is_negative) noexcept {
    const auto thread = caller != 0 ? static_cast<unsigned long>(caller) : this_caller();
    try {
        if (is_negative != 0) {
            detail::checked_id(static_cast<i64>(id));
        }
        new (memory) Drawer{Keyed(seed, purpose).at(id, step), thread};
    } catch (const std::exception& error) {
        failures.report(thread, error);
        new (memory) Drawer{Keyed(0).at(0, 0), thread};
    }
}

template <class D, class T> T draw(Drawer& address, const D& d, T filler) noexcept {
    using namespace detail;
    // Throwing for every value of a long loop would take minutes.
    if (failures.is_pending(address.caller) &&
        Spec<D>::template plan<SampledAs<D, T>, Scalar<double, Drawer>>(
            d, {EngineTraits<KeyedEngine>::draws(), output_type_of<T>},
            [](const auto& /*sampler*/) { return Fault{}; })) {
        return filler;
    }
    try {
        return address.rng.draw(d);
    } catch (const std::exception& error) {
        failures.report(address.caller, error);
        return filler;
    }
}

/// It varies, so that a loop which waits for some value ends.
double filler() {
    thread_local detail::SplitMix64 words{0};
    return detail::uniform_by_integers(words.next());
}

template <class D> double of_two(Drawer* address, double a, double b) noexcept {
    const double value = draw(*address, D{a, b}, HUGE_VAL);
    return value != HUGE_VAL ? value : filler();
}

double exponential(Drawer* address, double mean) noexcept {
    const double value = draw(*address, Exponential{mean}, HUGE_VAL);
    return value != HUGE_VAL ? value : filler();
}

i64 poisson(Drawer* address, double mean) noexcept { return draw(*address, Poisson{mean}, i64{0}); }

i64 integers(Drawer* address, i64 low, i64 high) noexcept {
    if (high <= low) {
        failures.report(address->caller, std::invalid_argument("integers: high must be above low"));
        return low;
    }
    return draw(*address, Integers{low, high - 1}, low);
}

} // namespace

void bind_numba(nb::module_& module) {
    main_thread = nb::cast<unsigned long>(
        nb::module_::import_("threading").attr("main_thread")().attr("ident"));
    const nb::dict functions;
    const auto add = [&](const char* name, auto* function) {
        functions[name] = reinterpret_cast<std::uintptr_t>(function);
    };
    add(
        "caller", +[]() noexcept -> unsigned long long { return this_caller(); });
    add("start", start);
    add("uniform", of_two<Uniform>);
    add("normal", of_two<Normal>);
    add("gamma", of_two<Gamma>);
    add("exponential", exponential);
    add("poisson", poisson);
    add("integers", integers);
    module.attr("numba_functions") = functions;
    module.attr("address_words") = detail::divide_up(sizeof(Drawer), sizeof(u64));
    module.def("note_raised", [] { failures.clear(); });
}

} // namespace lanerng::python
