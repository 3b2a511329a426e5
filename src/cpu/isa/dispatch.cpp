// Chooses the instruction set. src/cpu/CMakeLists.txt lists them, and writes isas.inc.
#include "cpu/kernels/table.hpp"
#include "processor/x86_features.hpp"

#include <algorithm>
#include <cstdlib>
#include <iterator>
#include <stdexcept>

#define LANERNG_BUILT(isa, runs_here)                                                              \
    namespace lanerng::detail::kernels::isa {                                                      \
    extern const Kernels table;                                                                    \
    }
#define LANERNG_NOT_BUILT(isa)
#include "isas.inc"
#undef LANERNG_BUILT
#undef LANERNG_NOT_BUILT

namespace lanerng {
namespace {

struct Listed {
    Isa isa;
    std::string_view name;
    const detail::Kernels* kernels = nullptr;
    bool (*runs_here)() = nullptr;

    [[nodiscard]] bool is_usable() const { return kernels != nullptr && runs_here(); }
};

#define LANERNG_BUILT(isa, runs_here)                                                              \
    {Isa::isa, #isa, &detail::kernels::isa::table, [] { return runs_here; }},
#define LANERNG_NOT_BUILT(isa) {Isa::isa, #isa},
constexpr Listed listed[] = {
    {Isa::automatic, "automatic"},
#include "isas.inc"
};

const Listed& entry_of(Isa isa) {
    static constexpr Listed unknown{Isa::automatic, "unknown"};
    const Listed* const found = std::ranges::find(listed, isa, &Listed::isa);
    return found == std::end(listed) ? unknown : *found;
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
    std::vector<Isa> isas;
    for (const Listed& entry : listed) {
        if (entry.is_usable()) {
            isas.push_back(entry.isa);
        }
    }
    return isas;
}

Isa active_isa() {
    static const Isa chosen = [] {
        const char* name = std::getenv("LANERNG_ISA");
        if (name != nullptr && *name != '\0') {
            return find_isa("LANERNG_ISA", name);
        }
        // supported_isas() would allocate memory, and a fill on one thread must never do that.
        return std::find_if(std::rbegin(listed), std::rend(listed),
                            [](const Listed& entry) { return entry.is_usable(); })
            ->isa;
    }();
    return chosen;
}

std::string_view isa_name(Isa isa) { return entry_of(isa).name; }

Isa parse_isa(std::string_view name) { return find_isa("the instruction set", name); }

const detail::Kernels& detail::kernels_for(Isa isa) {
    if (isa == Isa::automatic) {
        static const Kernels& active = *entry_of(active_isa()).kernels;
        return active;
    }
    const Listed& entry = entry_of(isa);
    if (!entry.is_usable()) {
        refuse("the instruction set", entry.name);
    }
    return *entry.kernels;
}

} // namespace lanerng
