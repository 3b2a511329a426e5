// Lets NumPy's own samplers, and Numba's, draw from a State.
#include "state.hpp"

#include <lanerng/distributions/integers.hpp>
#include <lanerng/errors.hpp>

namespace lanerng::python {
namespace {

/// The layout of NumPy's bitgen_t.
struct Callbacks {
    void* state;
    u64 (*next_uint64)(void*);
    std::uint32_t (*next_uint32)(void*);
    double (*next_double)(void*);
    u64 (*next_raw)(void*);
};

PyObject* exhausted_type = nullptr;
/// Python gives the class that raises an exception with a message: see bit_generator.py.
PyObject* raiser_of = nullptr;

/// A draw of `Bits` random bits, from a range of integers. Its key's tag is that number.
template <int Bits> struct Part {
    using Word = std::conditional_t<Bits == 64, u64, std::uint32_t>;
    static constexpr Integers range{Bits == 64 ? INT64_MIN : 0,
                                    Bits == 64 ? INT64_MAX : (i64{1} << Bits % 64) - 1};

    static u64 bits_of(Word word) { return word - static_cast<Word>(range.low); }

    static u64 draw(detail::LongReady& ready, Piece& piece) {
        Word word = 0;
        const auto request =
            detail::Request::of(range, Bits == 64 ? OutputType::int64 : OutputType::uint32);
        ready.repeats(piece, {Bits, {static_cast<u64>(range.low), static_cast<u64>(range.high)}})
            ? ready.draw(piece, request.index, request.type, &word)
            : detail::draw(piece, request, &word);
        return bits_of(word);
    }
};

/// These callers cannot pass an exception on. So it is raised in their thread as soon as that runs
/// Python again, and until then they get filler that lets their loops end.
u64 fail(const State& state, PyObject* type, const char* message) {
    thread_local detail::SplitMix64 filler{0};
    const bool is_worker = PyGILState_GetThisThreadState() == nullptr;
    raise_later(is_worker ? state.lookahead.caller : PyThread_get_thread_ident(), type, message);
    return filler.next();
}

/// Calls use.operator()<Most>() with the most bits that the engine gives in one value.
template <class Use> auto with_part_size(const Piece& piece, Use use) {
    const detail::DrawTraits draws = draws_of(piece.origin.kind);
    return draws.has_words()        ? use.template operator()<64>()
           : draws.has_coarse_pairs ? use.template operator()<16>()
                                    : use.template operator()<32>();
}

/// It asks the engine for the size of the parts, since a checkpoint or a state may change that.
template <int Bits> u64 word_from(Lookahead& lookahead, Piece& piece) {
    if (!lookahead.ready) {
        lookahead.ready = std::make_unique<detail::LongReady>();
    }
    return with_part_size(piece, [&]<int Most>() {
        constexpr int each = std::min(Most, Bits);
        u64 bits = 0;
        for (int i = 0; i < Bits; i += each) {
            bits |= Part<each>::draw(*lookahead.ready, piece) << i;
        }
        return bits;
    });
}

template <int Bits> [[gnu::noinline]] u64 draw_parts(State& state) noexcept {
    std::atomic<unsigned>& maker = state.lookahead.maker;
    if (maker.exchange(forks + 1) == forks + 1) {
        return fail(state, PyExc_ValueError,
                    "several threads drew from one generator inside Numba, which takes no lock, so "
                    "some got the same numbers; give each thread a stream of its own");
    }
    const auto leave = [](std::atomic<unsigned>* mark) { *mark = 0; };
    const std::unique_ptr<std::atomic<unsigned>, decltype(leave)> making(&maker, leave);
    try {
        return state.for_numpy(
            [&](Piece& piece) { return word_from<Bits>(state.lookahead, piece); });
    } catch (const SegmentExhausted& error) {
        return fail(state, exhausted_type, error.what());
    } catch (const nb::python_error&) {
        return fail(state, PyExc_KeyboardInterrupt, "");
    } catch (const std::exception& error) {
        return fail(state, PyExc_ValueError, error.what());
    }
}

/// A word of `Bits`, from parts of `Each`, the lowest first.
template <int Bits, int Each> u64 next_bits(void* erased) noexcept {
    State& state = *static_cast<State*>(erased);
    constexpr unsigned count = Bits / Each;
    detail::LongReady* const ready = state.lookahead.ready.get();
    typename Part<Each>::Word words[count];
    if (ready == nullptr || !ready->take<count>(Each, words)) [[unlikely]] {
        return draw_parts<Bits>(state);
    }
    u64 bits = 0;
    LANERNG_UNROLL
    for (unsigned i = 0; i < count; ++i) {
        bits |= Part<Each>::bits_of(words[i]) << i * Each;
    }
    return bits;
}

/// For an engine that gives at most so many bits in one value.
template <int Most> Callbacks callbacks_for(State& state) {
    return {
        &state, next_bits<64, Most>,
        [](void* s) { return static_cast<std::uint32_t>(next_bits<32, std::min(Most, 32)>(s)); },
        [](void* s) { return static_cast<double>(next_bits<64, Most>(s) >> 11) * 0x1p-53; },
        next_bits<64, Most>};
}

} // namespace

void raise_later(unsigned long thread, PyObject* type, const char* message) {
    const nb::gil_scoped_acquire acquired;
    PyThreadState_SetAsyncExc(thread, nullptr); // An earlier one would be raised in the next call.
    PyObject* const raiser = PyObject_CallFunction(raiser_of, "Os", type, message);
    PyErr_Clear();
    PyThreadState_SetAsyncExc(thread, raiser != nullptr ? raiser : type);
    Py_XDECREF(raiser);
}

PyObject* exhausted_class() { return exhausted_type; }

void bind_bit_generator(nb::module_& module, nb::class_<State>& state, nb::handle exhausted) {
    exhausted_type = exhausted.ptr();
    module.def("set_raiser", [](nb::callable given) { raiser_of = given.release().ptr(); });
    state.def("note_caller",
              [](State& self) { self.lookahead.caller = PyThread_get_thread_ident(); });
    // It returns the lock that NumPy must hold, which is the first that it was offered.
    state.def("serve", [](State& self, const nb::capsule& capsule, const nb::object& lock) {
        *static_cast<Callbacks*>(PyCapsule_GetPointer(capsule.ptr(), "BitGenerator")) =
            self.look([&](const Piece& piece) {
                return with_part_size(piece, [&]<int Most>() { return callbacks_for<Most>(self); });
            });
        self.lookahead.caller = PyThread_get_thread_ident();
        nb::object& own = self.lookahead.numpys_lock;
        if (!own.is_valid()) {
            own = lock;
        }
        return own;
    });
}

} // namespace lanerng::python
