#pragma once

#include <lanerng/detail/base/config.hpp>

#if defined(__x86_64__)
#include <emmintrin.h>
#else
#include <cfenv>
#endif

namespace lanerng::detail {

/// Rounds to nearest, keeps subnormals and masks traps while it lives. A caller linked with
/// -ffast-math flushes subnormals, and one doing interval arithmetic rounds another way.
class StandardFloatMode {
public:
    StandardFloatMode() : saved_(read()) {
        if (!is_standard(saved_)) {
            write(standard);
        }
    }
    ~StandardFloatMode() {
        if (!is_standard(saved_)) {
            write(saved_);
        }
    }
    StandardFloatMode(const StandardFloatMode&) = delete;
    StandardFloatMode& operator=(const StandardFloatMode&) = delete;

    static bool is_set() { return is_standard(read()); }

    /// Whether the mode rounds and flushes as it should, found by trying it: on AMD, reading the
    /// control register takes longer than a whole draw. It says nothing of traps.
    static bool gives_standard_results() {
#if defined(__x86_64__)
        __m128 sum = _mm_setr_ps(1, 1, 0x1p-149F, 0);
        asm volatile("" : "+x"(sum));
        sum = _mm_add_ps(sum, _mm_setr_ps(0x1.8p-24F, 0x1p-25F, 0x1p-149F, 0));
        const __m128i expected = _mm_setr_epi32(0x3f800001, 0x3f800000, 2, 0);
        return _mm_movemask_epi8(_mm_cmpeq_epi32(_mm_castps_si128(sum), expected)) == 0xffff;
#else
        return is_set();
#endif
    }

    /// The same for the rounding alone. It raises no flag but "inexact".
    static bool rounds_to_nearest() {
#if defined(__x86_64__)
        __m128 sum = _mm_set1_ps(1);
        asm volatile("" : "+x"(sum));
        sum = _mm_add_ps(sum, _mm_setr_ps(0x1.8p-24F, 0x1p-25F, 0, 0));
        return _mm_movemask_ps(_mm_cmplt_ps(_mm_set1_ps(1), sum)) == 1;
#else
        return is_set();
#endif
    }

private:
    friend class KeptFloatFlags;

#if defined(__x86_64__)
    static constexpr u64 standard = 0x1f80;
    static constexpr u64 status_flags = 0x3f;
    static u64 read() { return _mm_getcsr(); }
    static void write(u64 mode) { _mm_setcsr(static_cast<unsigned>(mode)); }
#elif defined(__aarch64__)
    static constexpr u64 standard = 0;
    static constexpr u64 status_flags = 0;
    static u64 read() {
        u64 mode = 0;
        asm volatile("mrs %0, fpcr" : "=r"(mode));
        return mode;
    }
    static void write(u64 mode) { asm volatile("msr fpcr, %0" : : "r"(mode) : "memory"); }
#else
    static constexpr u64 standard = FE_TONEAREST;
    static constexpr u64 status_flags = 0;
    static u64 read() { return static_cast<u64>(std::fegetround()); }
    static void write(u64 mode) { std::fesetround(static_cast<int>(mode)); }
#endif
    static bool is_standard(u64 mode) { return (mode & ~status_flags) == standard; }

    u64 saved_;
};

/// Lowers the exception flags that are raised while it lives, apart from "inexact". Formulas
/// overflow and underflow on purpose, in lanes and attempts whose results are thrown away.
class KeptFloatFlags {
public:
    KeptFloatFlags() = default;
    ~KeptFloatFlags() {
        if (const unsigned added = raised() & ~before_ & kept; added != 0) {
            lower(added);
        }
    }
    KeptFloatFlags(const KeptFloatFlags&) = delete;
    KeptFloatFlags& operator=(const KeptFloatFlags&) = delete;

    /// As StandardFloatMode::is_set(), which on x86 would read the same register again.
    [[nodiscard]] bool found_standard_mode() const {
        return StandardFloatMode::status_flags != 0 ? StandardFloatMode::is_standard(before_)
                                                    : StandardFloatMode::is_set();
    }

private:
#if defined(__x86_64__) // <cfenv> leaves out the flag for subnormal operands.
    static constexpr unsigned kept = 0x1f;
    static unsigned raised() { return _mm_getcsr(); }
    static void lower(unsigned flags) { _mm_setcsr(_mm_getcsr() & ~flags); }
#else
    static constexpr unsigned kept = FE_ALL_EXCEPT & ~FE_INEXACT;
    static unsigned raised() { return std::fetestexcept(kept); }
    static void lower(unsigned flags) { std::feclearexcept(static_cast<int>(flags)); }
#endif
    unsigned before_ = raised();
};

} // namespace lanerng::detail
