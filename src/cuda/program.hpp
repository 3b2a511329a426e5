// Runs a tape on a device. One kernel runs the instructions between any two draws that have an
// address of their own, and each such draw is a launch of its distribution's kernel.
#pragma once

#include "each.hpp"
#include "formula/schedule.hpp"

#include <map>

namespace lanerng::detail {

class GpuProgram {
public:
    GpuProgram(Gpu& gpu, const Recorded& formula, DrawsFrom source);

    /// Queues so many samples. Of the job, it reads the seeds, inputs, results and report.
    void run(TapeJob job, u64 count);

    /// As many samples as are worth running at once, and fit the scratch memory.
    [[nodiscard]] u64 most_lanes() const { return most_lanes_; }

private:
    /// The instructions before `end` come before the task, which is a draw.
    struct Stop {
        std::size_t end;
        Task task;
    };

    [[nodiscard]] const DrawNode& draw_of(u32 node) const {
        return tape_->draws[tape_->nodes[node].operands[0]];
    }

    u32 constant(double value);
    u32 operand(u32 node);
    Instruction instruction_for(Task task);
    void draw(Task task, const TapeJob& around);

    Gpu& gpu_;
    std::shared_ptr<const Tape> tape_;
    Schedule schedule_;
    std::vector<double> constants_;
    std::vector<Stop> stops_;
    std::size_t size_;
    u64 most_lanes_;
    Gpu::Memory instructions_;
    Gpu::Memory constants_on_device_;
    std::map<u64, EachKernel> kernels_; ///< By their draws' hashes.
};

} // namespace lanerng::detail
