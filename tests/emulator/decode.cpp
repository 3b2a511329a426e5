// Chooses what an instruction does, and emulates those of control and of moving values.
#include "instructions.hpp"

#include <xmmintrin.h>

namespace emulator {
namespace {

template <Thread::State To> void enter(Thread& t, const Op& /*op*/) { t.state = To; }

void do_nothing(Thread& /*thread*/, const Op& /*op*/) {}

void move(Thread& t, const Op& op) { put(t, op.operands[0], t[op.operands[1]]); }

/// Joins operands 1 and on into operand 0.
template <u32 Bits> void join(Thread& t, const Op& op) {
    const u32 each = Bits / (op.count - 1);
    u64 whole = 0;
    for (u32 i = 0; i + 1 < op.count; ++i) {
        whole |= (t[op.operands[i + 1]] & ((u64{1} << each) - 1)) << i * each;
    }
    put(t, op.operands[0], whole);
}

/// Shares the last operand among the others.
template <u32 Bits> void split(Thread& t, const Op& op) {
    const u32 each = Bits / (op.count - 1);
    const u64 whole = t[op.operands[op.count - 1]];
    for (u32 i = 0; i + 1 < op.count; ++i) {
        put(t, op.operands[i], whole >> i * each & ((u64{1} << each) - 1));
    }
}

Run movement(const Name& name, const Op& op, u32 results) {
    if (op.count <= 2) {
        return move;
    }
    if (name.type() == "b64") {
        return results > 1 ? split<64> : join<64>;
    }
    return name.type() != "b32" ? nullptr : results > 1 ? split<32> : join<32>;
}

Run address_conversion(const Name& name, Op& op) {
    const u64 tag = name.has("shared")                       ? shared_tag
                    : name.has("local") || name.has("param") ? local_tag
                                                             : 0;
    op.operands[1].constant += name.has("to") ? -tag : tag;
    return move;
}

Run warp_instruction(const Name& name, Op& op, u32 results) {
    op.mode = name.which({"warp", "up", "down", "bfly", "idx", "all", "any", "ballot"});
    if (results == 1 && !name.is("bar")) {
        insert_sink(op, 1);
    }
    return op.mode > static_cast<u32>(WarpOp::ballot) ? nullptr : enter<Thread::State::at_warp_op>;
}

Run simple_instruction(const Name& name, const Op& op) {
    const Run barrier =
        name.has("sync") && op.count == 1 ? enter<Thread::State::at_barrier> : nullptr;
    return name.look_up({
        {"bra", [](Thread& t, const Op& own) { t.next_op = t[own.operands[0]]; }},
        {"exit", enter<Thread::State::done>},
        {"trap", [](Thread&, const Op&) { throw Fault(Fault::launch_failure, "a trap"); }},
        {"bar", barrier},
        {"barrier", barrier},
        {"membar", do_nothing},
        {"fence", do_nothing},
        {"nanosleep", do_nothing},
        {"griddepcontrol", do_nothing},
        {"selp", computing<u64>([](Sources<u64> s) { return (s.c & 1) != 0 ? s.a : s.b; })},
    });
}

Run behaviour(const Name& name, Op& op, u32 results) {
    if (name.is("shfl") || name.is("vote") || (name.is("bar") && name.has("warp"))) {
        return warp_instruction(name, op, results);
    }
    if (const Run found = simple_instruction(name, op)) {
        return found;
    }
    if (name.is("mov")) {
        return movement(name, op, results);
    }
    if (name.is("cvta")) {
        return address_conversion(name, op);
    }
    if (name.is("cvt")) {
        return conversion(name, op);
    }
    if (name.is("setp") || name.is("set")) {
        return comparison(name, op);
    }
    if (name.is("ld") || name.is("st") || name.is("atom") || name.is("red")) {
        return memory_instruction(name, op);
    }
    return name.type()[0] == 'f' ? real_instruction(name) : integer_instruction(name, op);
}

} // namespace

Name::Name(const std::string& whole) {
    for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
        end = whole.find('.', start);
        const std::string part = whole.substr(start, end - start);
        parts.push_back(part.substr(0, part.find(':')));
    }
}

void insert_sink(Op& op, u32 at) {
    std::shift_right(op.operands.begin() + at, op.operands.end(), 1);
    op.operands[at] = {reg::sink};
    ++op.count;
}

void decode(const Name& name, Op& op, u32 results) {
    op.run = behaviour(name, op, results);
    if (op.run == nullptr) {
        op.run = [](Thread&, const Op&) {
            throw Fault(Fault::launch_failure, "an instruction that is not emulated");
        };
    }
    // These are MXCSR's bits for flushing subnormals, and for the direction of rounding.
    op.float_mode = (name.has("ftz") ? 0x8040 : 0) | name.which({"rn", "rm", "rp", "rz"}) % 4 << 13;
    if (op.float_mode != 0) {
        op.inner = op.run;
        op.run = [](Thread& t, const Op& own) {
            _mm_setcsr(standard_float_mode | own.float_mode);
            own.inner(t, own);
            _mm_setcsr(standard_float_mode);
        };
    }
}

} // namespace emulator
