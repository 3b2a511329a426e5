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

PyObject* exhausted_class = nullptr;

/// A draw of `Bits` random bits, from a range of integers. Its key's tag is that number.
template <int Bits> struct Part {
    using Word = std::conditional_t<Bits == 64, u64, std::uint32_t>;
    static constexpr Integers range{Bits == 64 ? INT64_MIN : 0,
                                    Bits == 64 ? INT64_MAX : (i64{1} << Bits % 64) - 1};

    static u64 bits_of(Word word) { return word - static_cast<Word>(range.low); }

    static u64 draw(detail::Ready& ready, Piece& piece) {
        Word word = 0;
        ready.draw(piece, {Bits, {static_cast<u64>(range.low), static_cast<u64>(range.high)}},
                   detail::Catalogue::index_of<Integers>(),
                   Bits == 64 ? OutputType::int64 : OutputType::uint32, &word);
        return bits_of(word);
    }
};

/// These callers cannot pass an exception on. So it is raised in their thread as soon as that runs
/// Python again, and until then they get filler that lets their loops end.
u64 fail(PyObject* type) {
    thread_local detail::SplitMix64 filler{0};
    const nb::gil_scoped_acquire acquired;
    PyThreadState_SetAsyncExc(PyThread_get_thread_ident(), type);
    return filler.next();
}

template <int Bits> [[gnu::noinline]] u64 draw_parts(State& state, unsigned count) noexcept {
    try {
        return state.for_numpy([&ready = state.lookahead.ready, count](Piece& piece) {
            if (!ready) {
                ready = std::make_unique<detail::Ready>();
            }
            u64 bits = 0;
            for (unsigned i = 0; i < count; ++i) {
                bits |= Part<Bits>::draw(*ready, piece) << i * Bits;
            }
            return bits;
        });
    } catch (const SegmentExhausted&) {
        return fail(exhausted_class);
    } catch (const nb::python_error&) {
        return fail(PyExc_KeyboardInterrupt);
    } catch (...) {
        return fail(PyExc_ValueError);
    }
}

/// A word of `Bits`, from parts of `Each`, the lowest first.
template <int Bits, int Each> u64 next_bits(void* erased) noexcept {
    State& state = *static_cast<State*>(erased);
    constexpr unsigned count = Bits / Each;
    detail::Ready* const ready = state.lookahead.ready.get();
    typename Part<Each>::Word words[count];
    if (ready == nullptr || !ready->take<count>(Each, words)) [[unlikely]] {
        return draw_parts<Each>(state, count);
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

void bind_bit_generator(nb::class_<State>& state, nb::handle exhausted) {
    exhausted_class = exhausted.ptr();
    // It returns the lock that NumPy must hold, which is the first that it was offered.
    state.def("serve", [](State& self, const nb::capsule& capsule, const nb::object& lock) {
        const detail::DrawTraits draws =
            self.look([](const Piece& piece) { return draws_of(piece.origin.kind); });
        *static_cast<Callbacks*>(PyCapsule_GetPointer(capsule.ptr(), "BitGenerator")) =
            draws.has_words()        ? callbacks_for<64>(self)
            : draws.has_coarse_pairs ? callbacks_for<16>(self)
                                     : callbacks_for<32>(self);
        nb::object& own = self.lookahead.numpys_lock;
        if (!own.is_valid()) {
            own = lock;
        }
        return own;
    });
}

} // namespace lanerng::python
