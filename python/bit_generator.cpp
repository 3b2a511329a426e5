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

/// A word of 64 or 32 bits, from as few draws as the engine allows.
u64 take_bits(Piece& piece, int bits) {
    const detail::DrawTraits draws = draws_of(piece.origin.kind);
    const int each = draws.has_words() ? bits : draws.has_coarse_pairs ? 16 : 32;
    const Integers range{each == 64 ? INT64_MIN : 0, each == 64 ? INT64_MAX : (i64{1} << each) - 1};
    u64 word = 0;
    for (int got = 0; got < bits; got += each) {
        u64 part = 0;
        draw(piece, detail::Request::of(range, OutputType::int64), &part);
        word |= (part - static_cast<u64>(range.low)) << got;
    }
    return word;
}

/// These callers cannot pass an exception on. So it is raised in their thread as soon as that runs
/// Python again, and until then they get filler that lets their loops end.
u64 fail(PyObject* type) {
    thread_local detail::SplitMix64 filler{0};
    const nb::gil_scoped_acquire acquired;
    PyThreadState_SetAsyncExc(PyThread_get_thread_ident(), type);
    return filler.next();
}

u64 next_bits(void* state, int bits) noexcept {
    try {
        return static_cast<State*>(state)->briefly([bits](Piece& p) { return take_bits(p, bits); });
    } catch (const SegmentExhausted&) {
        return fail(exhausted_class);
    } catch (const nb::python_error&) {
        return fail(PyExc_KeyboardInterrupt);
    } catch (...) {
        return fail(PyExc_ValueError);
    }
}

u64 next_word(void* state) { return next_bits(state, 64); }

} // namespace

void bind_bit_generator(nb::class_<State>& state, nb::handle exhausted) {
    exhausted_class = exhausted.ptr();
    state.def("serve", [](State& self, const nb::capsule& capsule) {
        *static_cast<Callbacks*>(PyCapsule_GetPointer(capsule.ptr(), "BitGenerator")) = {
            &self, next_word, [](void* s) { return static_cast<std::uint32_t>(next_bits(s, 32)); },
            [](void* s) { return static_cast<double>(next_word(s) >> 11) * 0x1p-53; }, next_word};
    });
}

} // namespace lanerng::python
