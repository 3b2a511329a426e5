// Chooses the instruction set.
#include "cpu/kernels/table.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <stdexcept>

#define LANERNG_DECLARE_TABLE(isa)                                                                 \
    namespace lanerng::detail::kernels::isa {                                                      \
    extern const Kernels table;                                                                    \
    }
LANERNG_DECLARE_TABLE(scalar)
LANERNG_DECLARE_TABLE(avx2)
LANERNG_DECLARE_TABLE(avx512)
LANERNG_DECLARE_TABLE(neon)

namespace lanerng {
namespace {

constexpr std::array<std::string_view, 5> names = {"automatic", "scalar", "avx2", "avx512", "neon"};

/// Null if this build or this CPU lacks the instruction set.
const detail::Kernels* find_kernels(Isa isa) {
#if defined(LANERNG_HAS_avx2) || defined(LANERNG_HAS_avx512)
    __builtin_cpu_init();
    const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                          __builtin_cpu_supports("popcnt");
#endif
#ifdef LANERNG_HAS_avx2
    if (isa == Isa::avx2 && has_avx2) {
        return &detail::kernels::avx2::table;
    }
#endif
#ifdef LANERNG_HAS_avx512
    if (isa == Isa::avx512 && has_avx2 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl")) {
        return &detail::kernels::avx512::table;
    }
#endif
#ifdef LANERNG_HAS_neon
    if (isa == Isa::neon) {
        return &detail::kernels::neon::table;
    }
#endif
    return isa == Isa::scalar ? &detail::kernels::scalar::table : nullptr;
}

[[noreturn]] void refuse(std::string_view subject, std::string_view name) {
    std::string allowed;
    for (const Isa isa : supported_isas()) {
        allowed.append(allowed.empty() ? "" : ", ").append(isa_name(isa));
    }
    throw std::invalid_argument(std::string(subject) + " must be one that this CPU runs (" +
                                allowed + "), got " + std::string(name));
}

Isa find_isa(std::string_view subject, std::string_view name) {
    for (const Isa isa : supported_isas()) {
        if (isa_name(isa) == name) {
            return isa;
        }
    }
    refuse(subject, name);
}

} // namespace

std::vector<Isa> supported_isas() {
    std::vector<Isa> isas = {Isa::scalar, Isa::avx2, Isa::avx512, Isa::neon};
    std::erase_if(isas, [](Isa isa) { return find_kernels(isa) == nullptr; });
    return isas;
}

Isa active_isa() {
    static const Isa chosen = [] {
        const char* name = std::getenv("LANERNG_ISA");
        if (name != nullptr && *name != '\0') {
            return find_isa("LANERNG_ISA", name);
        }
        // supported_isas() would allocate memory, and a fill on one thread must never do that.
        constexpr std::array fastest_first = {Isa::avx512, Isa::avx2, Isa::neon, Isa::scalar};
        return *std::ranges::find_if(fastest_first, find_kernels);
    }();
    return chosen;
}

std::string_view isa_name(Isa isa) {
    const auto index = static_cast<std::size_t>(isa);
    return index < names.size() ? names[index] : "unknown";
}

Isa parse_isa(std::string_view name) { return find_isa("the instruction set", name); }

const detail::Kernels& detail::kernels_for(Isa isa) {
    if (isa == Isa::automatic) {
        static const Kernels& active = *find_kernels(active_isa());
        return active;
    }
    const Kernels* kernels = find_kernels(isa);
    if (kernels == nullptr) {
        refuse("the instruction set", isa_name(isa));
    }
    return *kernels;
}

} // namespace lanerng
