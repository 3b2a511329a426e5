// Runs a kernel: block after block, and each thread until it must wait for another.
#include "program.hpp"

#include <algorithm>

namespace emulator {
namespace {

using State = Thread::State;
using Warp = std::span<Thread>;

void set_index(u64* to, u64 flat, Dimensions size) {
    to[0] = flat % size[0];
    to[1] = flat / size[0] % size[1];
    to[2] = flat / size[0] / size[1];
}

bool has_lane(u32 mask, u64 lane) { return (mask >> lane & 1) != 0; }

template <class Test> u32 lanes_where(Warp warp, Test test) {
    u32 mask = 0;
    for (u32 i = 0; i < warp.size(); ++i) {
        mask |= test(warp[i]) ? u32{1} << i : 0;
    }
    return mask;
}

/// What the lanes that take part in a WarpOp bring to it.
struct Exchange {
    std::array<u32, warp_size> values;
    u32 votes;
    u32 mask;

    void give_to(Thread& t, const Op& op, int lane) const {
        t.state = State::running;
        const auto kind = static_cast<WarpOp>(op.mode);
        u64& result = t.registers[op.operands[0].reg];
        if (kind == WarpOp::ballot) {
            result = votes;
        } else if (kind == WarpOp::all || kind == WarpOp::any) {
            result = (kind == WarpOp::all ? votes == mask : votes != 0) ? 1 : 0;
        } else if (kind != WarpOp::sync) {
            const auto step = static_cast<int>(t[op.operands[3]] & 31);
            const auto clamp = static_cast<int>(t[op.operands[4]] & 31);
            const auto segment = static_cast<int>(t[op.operands[4]] >> 8 & 31);
            const int edge = (lane & segment) | (clamp & ~segment);
            const int from = kind == WarpOp::up          ? lane - step
                             : kind == WarpOp::down      ? lane + step
                             : kind == WarpOp::butterfly ? lane ^ step
                                                         : (lane & segment) | (step & ~segment);
            const bool is_inside = kind == WarpOp::up ? from >= edge : from <= edge;
            result = values[is_inside ? from : lane];
            t.registers[op.operands[1].reg] = is_inside ? 1 : 0;
        }
    }
};

class Launch {
public:
    Launch(const Program& program, Dimensions grid, Dimensions block, void** arguments)
        : program_(program), grid_(grid), block_(block), arguments_(arguments),
          threads_(block[0] * block[1] * block[2]), registers_(threads_.size() * program.registers),
          frames_(threads_.size() * program.frame_size), shared_(program.shared_size) {}

    /// Every other block runs its threads backwards, so that a missing barrier changes the result.
    u64 run() {
        for (u64 b = 0; b < u64{grid_[0]} * grid_[1] * grid_[2]; ++b) {
            start_block(b);
            run_block(b % 2 == 1);
        }
        return executed_;
    }

private:
    void start_block(u64 b) {
        std::ranges::fill(shared_, unset_byte);
        for (u64 i = 0; i < threads_.size(); ++i) {
            u64* const own = &registers_[i * program_.registers];
            threads_[i] = {State::running, own, 0,
                           std::span(frames_).subspan(i * program_.frame_size, program_.frame_size),
                           shared_};
            set_index(own + reg::tid, i, block_);
            set_index(own + reg::ctaid, b, grid_);
            std::ranges::copy(block_, own + reg::ntid);
            std::ranges::copy(grid_, own + reg::nctaid);
            own[reg::gridid] = number_;
            own[reg::laneid] = i % warp_size;
            own[reg::lanemask_lt] = (u64{1} << i % warp_size) - 1;
            own[reg::lanemask_le] = (u64{2} << i % warp_size) - 1;
            own[reg::lanemask_gt] = ~own[reg::lanemask_le];
            own[reg::lanemask_ge] = ~own[reg::lanemask_lt];
            void** argument = arguments_;
            for (const Slot& slot : program_.parameters) {
                std::memcpy(&threads_[i].frame[slot.offset], *argument++, slot.size);
            }
        }
    }

    void run_block(bool backwards) {
        const u64 warps = (threads_.size() + warp_size - 1) / warp_size;
        do {
            for (u64 w = 0; w < warps; ++w) {
                const Warp rest =
                    Warp(threads_).subspan(warp_size * (backwards ? warps - 1 - w : w));
                run_warp(rest.first(std::min<u64>(warp_size, rest.size())), backwards);
            }
        } while (lift_barrier());
    }

    void run_warp(Warp warp, bool backwards) {
        do {
            for (u64 i = 0; i < warp.size(); ++i) {
                run_thread(warp[backwards ? warp.size() - 1 - i : i]);
            }
        } while (exchange(warp));
    }

    /// False if no thread was waiting.
    bool lift_barrier() {
        bool was_waiting = false;
        for (Thread& t : threads_) {
            if (t.state == State::at_warp_op) {
                throw Fault(Fault::launch_failure, "a warp waits for a lane that never comes");
            }
            if (t.state == State::at_barrier) {
                t.state = State::running;
                was_waiting = true;
            }
        }
        return was_waiting;
    }

    void run_thread(Thread& t) {
        const Op* const ops = program_.ops.data();
        const u64* const registers = t.registers;
        u64 executed = 0;
        try {
            for (; t.state == State::running; ++executed) {
                const Op& op = ops[t.next_op++];
                if ((registers[op.guard] & 1) != op.skip_if) {
                    op.run(t, op);
                }
            }
        } catch (const Fault& fault) {
            throw Fault(fault.code, fault.what() + (" at " + *last_op(t).name) + ", block " +
                                        std::to_string(registers[reg::ctaid]) + ", thread " +
                                        std::to_string(registers[reg::tid]));
        }
        executed_ += executed;
    }

    [[nodiscard]] const Op& last_op(const Thread& t) const { return program_.ops[t.next_op - 1]; }

    /// Completes one WarpOp whose lanes have all arrived. False if there is none.
    bool exchange(Warp warp) {
        const u32 alive = lanes_where(warp, [](const Thread& t) { return t.state != State::done; });
        const u32 arrived =
            lanes_where(warp, [](const Thread& t) { return t.state == State::at_warp_op; });
        for (std::size_t lane = 0; lane < warp.size(); ++lane) {
            if (const Thread& t = warp[lane]; t.state == State::at_warp_op) {
                const Op& op = last_op(t);
                const u32 mask = static_cast<u32>(t[op.operands[op.count - 1]]) & alive;
                if (mask != 0 && (mask & ~arrived) == 0) {
                    complete(warp, mask);
                    return true;
                }
            }
        }
        return false;
    }

    void complete(Warp warp, u32 mask) {
        Exchange all{{}, 0, mask};
        for (u32 i = 0; i < warp.size(); ++i) {
            // A lane that takes no part gives a wrong value, and votes no.
            all.values[i] = has_lane(mask, i)
                                ? static_cast<u32>(warp[i][last_op(warp[i]).operands[2]])
                                : 0xCDCDCDCC;
            all.votes |= (all.values[i] & 1) << i;
        }
        for (u32 i = 0; i < warp.size(); ++i) {
            if (has_lane(mask, i)) {
                all.give_to(warp[i], last_op(warp[i]), static_cast<int>(i));
            }
        }
    }

    const Program& program_;
    Dimensions grid_;
    Dimensions block_;
    void** arguments_;
    std::vector<Thread> threads_;
    std::vector<u64> registers_;
    std::vector<char> frames_;
    std::vector<char> shared_;
    u64 executed_ = 0;
    static inline u64 launches = 0;
    u64 number_ = ++launches;
};

} // namespace

u64 launch(const Program& program, Dimensions grid, Dimensions block, void** arguments) {
    return Launch(program, grid, block, arguments).run();
}

} // namespace emulator
