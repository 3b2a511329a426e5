// A kernel in the form that the emulator runs, and the state of one of its threads.
#pragma once

#include "memory.hpp"

#include <array>
#include <span>
#include <string>
#include <vector>

namespace emulator {

struct Thread;
struct Op;
using Run = void (*)(Thread& thread, const Op& op);

/// A register plus a constant. Register 0 is always 0, so this is also an immediate or an address.
struct Operand {
    u32 reg = 0;
    u64 constant = 0;
};

/// The registers that every thread starts with. Each index has three: x, y and z.
namespace reg {
inline constexpr u32 zero = 0;
inline constexpr u32 sink = 1;
inline constexpr u32 carry = 2;
inline constexpr u32 tid = 3;
inline constexpr u32 ntid = 6;
inline constexpr u32 ctaid = 9;
inline constexpr u32 nctaid = 12;
inline constexpr u32 laneid = 15;
inline constexpr u32 lanemask_lt = 16;
inline constexpr u32 lanemask_le = 17;
inline constexpr u32 lanemask_gt = 18;
inline constexpr u32 lanemask_ge = 19;
inline constexpr u32 gridid = 20;
inline constexpr u32 first_free = 21;
} // namespace reg

inline constexpr u32 warp_size = 32;

/// The instructions in which a warp's lanes wait for one another. Their operands are the result, a
/// second result, the value, any others, and last the mask of lanes.
enum class WarpOp { sync, up, down, butterfly, index, all, any, ballot };

struct Op {
    Run run = nullptr;
    Run inner = nullptr; ///< What `run` wraps, if it changes the floating-point mode.
    u32 guard = reg::zero;
    u32 skip_if = 1; ///< The value of the guard at which the instruction does nothing.
    u32 mode = 0;    ///< A comparison, rounding, address space or WarpOp, as the instruction needs.
    u32 float_mode = 0;
    u32 count = 0; ///< Of the operands.
    std::array<Operand, 7> operands;
    const std::string* name = nullptr;
};

/// A parameter's place in a thread's frame.
struct Slot {
    u64 offset;
    u64 size;
};

/// A kernel with all that it calls. Nothing recurses, so each function's registers and frame have
/// fixed places.
struct Program {
    std::vector<Op> ops;
    std::vector<Slot> parameters;
    u32 registers = reg::first_free;
    u64 frame_size = 0;
    u64 shared_size = 0;
    u64 most_threads = 1024;
};

struct Thread {
    enum class State { running, at_barrier, at_warp_op, done };

    State state;
    u64* registers;
    u64 next_op;
    std::span<char> frame;
    std::span<char> shared;

    u64 operator[](const Operand& x) const { return registers[x.reg] + x.constant; }
};

/// The value of x86's MXCSR register under which kernels run.
inline constexpr u32 standard_float_mode = 0x1F80;

using Dimensions = std::array<u32, 3>;

/// Runs a kernel to its end, and returns the number of instructions that ran. Throws Fault.
u64 launch(const Program& program, Dimensions grid, Dimensions block, void** arguments);

} // namespace emulator
