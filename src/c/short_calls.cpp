// The C interface's way to a few values. It is compiled for each distribution, so that nothing is
// looked up and no check is made twice.

// This file has flags of its own, so a shared build does not give it exports.hpp.
#pragma GCC visibility push(default)
#include <lanerng/lanerng.h>
#pragma GCC visibility pop

#include "cpu/drivers/few_uniforms.hpp"
#include "cpu/kernels/table.hpp"
#include "handles.hpp"
#include "processor/truncation.hpp"

#include <lanerng/catalogue.hpp>
#include <lanerng/detail/sequence/draw.hpp>

using namespace lanerng;
using namespace lanerng::c;
using namespace lanerng::detail;

namespace {

// A draw of a double or an integer is tame if no step of it can overflow, underflow or meet a
// subnormal. It then raises no flag, and only the rounding mode matters. On AMD, reading the flags
// before and after a draw takes several times as long as the draw. These tests read bits, and so
// raise no flag either.

bool is_within(double x, int least_binade, int most_binade) {
    return (bit_cast<u64>(x) >> 52 & 2047) - static_cast<u64>(1023 + least_binade) <
           static_cast<u64>(most_binade - least_binade);
}
bool is_moderate(double x) { return bit_cast<u64>(x) == 0 || is_within(x, -100, 100); }
bool is_tame_shape(double x) { return is_within(x, -2, 18); }

template <class D> bool is_tame([[maybe_unused]] const D& d) {
    if constexpr (requires { d.location; }) {
        return is_moderate(d.location) && is_moderate(d.scale);
    } else if constexpr (TypeList<Gamma, LogGamma, Weibull, Pareto>::has<D>) {
        return is_tame_shape(d.shape) && is_moderate(d.scale);
    } else if constexpr (TypeList<Bernoulli, Geometric, Binomial, LogSeries>::has<D>) {
        return is_moderate(d.p);
    } else if constexpr (TypeList<Exponential, Poisson>::has<D>) {
        return is_moderate(d.mean);
    } else if constexpr (TypeList<ChiSquare, StudentT>::has<D>) {
        return is_within(d.df, 0, 18);
    } else {
        return TypeList<Integers, Equilikely>::has<D>;
    }
}
/// The number below a bound of 0 is subnormal.
bool is_tame(const Uniform& d) { return is_moderate(d.low) && is_within(d.high, -100, 100); }
bool is_tame(const Normal& d) { return is_moderate(d.mean) && is_moderate(d.stddev); }
bool is_tame(const Rayleigh& d) { return is_moderate(d.scale); }
bool is_tame(const Power& d) { return is_tame_shape(d.shape); }
bool is_tame(const Beta& d) { return is_within(d.a, -2, 6) && is_within(d.b, -2, 6); }
bool is_tame(const Lognormal& d) {
    return (bit_cast<u64>(d.mean) == 0 || is_within(d.mean, -100, 8)) &&
           is_within(d.stddev, -100, 4);
}

/// These draw as quickly as values could be made ahead.
using Cheap = TypeList<Uniform, Normal, Exponential, Integers, Bernoulli>;

[[gnu::noinline]] lanerng_status fill_with_flags_kept(const lanerng_generator& generator,
                                                      Piece& piece, Request request, void* out,
                                                      std::size_t count) {
    return guarded([&] { fill(piece, request, out, count, {generator.threads}); });
}

[[gnu::noinline]] lanerng_status take_ready(ShortReady& ready, Piece& piece, Request request,
                                            void* out) {
    return guarded([&] { ready.draw(piece, request.index, request.type, out); });
}

template <class D>
[[gnu::always_inline]] inline lanerng_status
fill_from(lanerng_generator* generator, const D& d, OutputType type, void* out, std::size_t count) {
    Piece* const piece = generator != nullptr && generator->tag == lanerng_generator::own_tag
                             ? std::get_if<Piece>(&generator->source)
                             : nullptr;
    const std::size_t size = is_narrow(type) ? 4 : 8;
    if (piece == nullptr || out == nullptr || count - 1 >= 1 << 16 ||
        (reinterpret_cast<std::uintptr_t>(out) & (size - 1)) != 0) [[unlikely]] {
        return not_quick;
    }
    ShortReady& ready = generator->ready;
    const Request request = Request::of(d, type);
    const bool is_simple = type != OutputType::float32 && is_tame(d);
    if (count != 1 || (Cheap::has<D> && is_simple)) {
        ready.settle(*piece);
    } else if (const DrawKey key = DrawKey::of(d, type);
               ready.repeats(*piece, {key.words[0],
                                      {key.words[1], key.words[2], key.words[3], key.words[4]}})) {
        return (size == 4 ? ready.take(key.words[0], static_cast<u32*>(out))
                          : ready.take(key.words[0], static_cast<u64*>(out)))
                   ? LANERNG_OK
                   : take_ready(ready, *piece, request, out);
    }
    Cursor& cursor = piece->cursor;
    if (std::same_as<D, Uniform> &&
        try_few_uniforms(cursor, cursor.engine.ref(), request, out, count)) {
        return LANERNG_OK;
    }
    if constexpr (std::same_as<D, Integers>) {
        if (count == 1 && type == OutputType::int64 &&
            cursor.engine.kind == kind_of<DefaultEngine> &&
            draw_one_word(cursor, cursor.engine.as<DefaultEngine>(), d, *static_cast<i64*>(out))) {
            return LANERNG_OK;
        }
    }
    if (count > most_drawn_singly || !is_simple || !StandardFloatMode::rounds_to_nearest()) {
        return fill_with_flags_kept(*generator, *piece, request, out, count);
    }
    try {
        static const Kernels& kernels = kernels_for(Isa::automatic);
        if (!(count == 1 ? kernels.draw(cursor, request, out)
                         : kernels.draw_few(cursor, cursor.engine.ref(), request, out, count)))
            [[unlikely]] {
            rewind_and_throw_exhausted(*piece);
        }
        return LANERNG_OK;
    } catch (...) {
        return status_of_exception();
    }
}

/// The visitor for Spec<D>::parameters that reads those whose bits are set in `given`.
struct NumberReader {
    const double* numbers;
    unsigned given;
    bool are_plain = true;

    template <class T> void optional(const char* /*name*/, T& member, const char* /*help*/) {
        if ((given & 1) != 0) {
            if constexpr (std::floating_point<T>) {
                member = *numbers;
            } else if constexpr (std::integral<T>) {
                member = static_cast<T>(truncated(*numbers));
                are_plain &= bit_cast<u64>(static_cast<double>(member)) == bit_cast<u64>(*numbers);
            } else {
                are_plain = false;
            }
        }
        numbers += given > 1 ? 1 : 0;
        given >>= 1;
    }
    template <class T> void required(const char* name, T& member, const char* help) {
        are_plain &= (given & 1) != 0;
        optional(name, member, help);
    }
    template <class... Any> static void alternative(Any... /*arguments*/) {}
};

template <class D>
[[gnu::flatten]] lanerng_status
fill_from_numbers([[maybe_unused]] lanerng_generator* generator,
                  [[maybe_unused]] const double* numbers, [[maybe_unused]] unsigned given,
                  [[maybe_unused]] lanerng_type type, [[maybe_unused]] void* out,
                  [[maybe_unused]] std::size_t count) {
    if constexpr (HasParameters<D>) {
        constexpr bool gives_reals = std::floating_point<typename Spec<D>::Value>;
        D d;
        NumberReader reader{numbers, given};
        Spec<D>::parameters(d, reader);
        if (reader.are_plain && reader.given == 0 &&
            type >= (gives_reals ? LANERNG_DOUBLE : LANERNG_INT64) &&
            type <= (gives_reals ? LANERNG_FLOAT : LANERNG_UINT32)) [[likely]] {
            return fill_from(generator, d, static_cast<OutputType>(type), out, count);
        }
    }
    return not_quick;
}

template <class... Ds>
constexpr std::array<QuickFill, sizeof...(Ds)> quick_fills_of(TypeList<Ds...> /*list*/) {
    return {fill_from_numbers<Ds>...};
}

[[gnu::noinline]] lanerng_status draw_with_checks(lanerng_generator* generator, Request request,
                                                  void* out) {
    return guarded([&] {
        required(out, "out");
        checked(generator).with_source(
            [&](AnySource source) { fill(source, request, out, 1, {}); });
    });
}

template <class D, class T>
lanerng_status draw_one(lanerng_generator* generator, const D& d, T* out) {
    const lanerng_status status = fill_from(generator, d, output_type_of<T>, out, 1);
    return status != not_quick
               ? status
               : draw_with_checks(generator, Request::of(d, output_type_of<T>), out);
}

} // namespace

constinit const std::array<QuickFill, Catalogue::size> c::quick_fills = quick_fills_of(Catalogue{});

[[gnu::flatten]] lanerng_status lanerng_draw_uniform(lanerng_generator* generator, double low,
                                                     double high, double* out) {
    return draw_one(generator, Uniform{low, high}, out);
}

[[gnu::flatten]] lanerng_status lanerng_draw_normal(lanerng_generator* generator, double mean,
                                                    double stddev, double* out) {
    return draw_one(generator, Normal{mean, stddev}, out);
}

[[gnu::flatten]] lanerng_status lanerng_draw_exponential(lanerng_generator* generator, double mean,
                                                         double* out) {
    return draw_one(generator, Exponential{mean}, out);
}

[[gnu::flatten]] lanerng_status lanerng_draw_gamma(lanerng_generator* generator, double shape,
                                                   double scale, double* out) {
    return draw_one(generator, Gamma{shape, scale}, out);
}

[[gnu::flatten]] lanerng_status lanerng_draw_beta(lanerng_generator* generator, double a, double b,
                                                  double* out) {
    return draw_one(generator, Beta{a, b}, out);
}

[[gnu::flatten]] lanerng_status lanerng_draw_integers(lanerng_generator* generator, int64_t low,
                                                      int64_t high, int64_t* out) {
    return draw_one(generator, Integers{low, high}, out);
}

[[gnu::flatten]] lanerng_status lanerng_draw_bernoulli(lanerng_generator* generator, double p,
                                                       int64_t* out) {
    return draw_one(generator, Bernoulli{p}, out);
}

[[gnu::flatten]] lanerng_status lanerng_draw_poisson(lanerng_generator* generator, double mean,
                                                     int64_t* out) {
    return draw_one(generator, Poisson{mean}, out);
}

[[gnu::flatten]] lanerng_status lanerng_draw_binomial(lanerng_generator* generator, int64_t trials,
                                                      double p, int64_t* out) {
    return draw_one(generator, Binomial{trials, p}, out);
}
