#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace lanerng {

/// An instruction set. The choice changes the speed, never a bit of the output.
enum class Isa { automatic, scalar, avx2, avx512, neon };

struct FillOptions {
    /// The most threads to use; 0 means one for each core. Short requests use fewer.
    unsigned threads = 1;
    Isa isa = Isa::automatic;
};

/// One axis of an array that has `length` places. A part takes those from `begin` up to `end`,
/// `step` apart.
struct Slice {
    std::uint64_t length;
    std::uint64_t begin = 0;
    std::uint64_t end = length;
    std::uint64_t step = 1;
};

/// The instruction sets that this build has and this CPU runs, slowest first.
std::vector<Isa> supported_isas();

/// What Isa::automatic means: the one LANERNG_ISA names, or else the fastest. Chosen once.
Isa active_isa();

std::string_view isa_name(Isa isa);

/// Throws std::invalid_argument unless the name is one of supported_isas().
Isa parse_isa(std::string_view name);

} // namespace lanerng
