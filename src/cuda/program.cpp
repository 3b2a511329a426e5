#include "program.hpp"

#include <lanerng/formula/compute.hpp>

namespace lanerng::detail {

GpuProgram::GpuProgram(Gpu& gpu, const Recorded& formula, DrawsFrom source)
    : gpu_(gpu), tape_(formula.tape), schedule_(*tape_, source, 1) {
    std::vector<Instruction> instructions;
    for (const Task task : schedule_.tasks) {
        if (task.kind == Task::Kind::draw || task.kind == Task::Kind::invert) {
            stops_.push_back({instructions.size(), task});
        } else {
            instructions.push_back(instruction_for(task));
        }
    }
    for (u64 j = 0; j < tape_->results.size(); ++j) {
        instructions.push_back({Instruction::store, 0, operand(tape_->results[j]), 0, {j}});
    }
    size_ = instructions.size();
    instructions_ = copy_of(gpu, instructions);
    constants_on_device_ = copy_of(gpu, constants_);
    most_lanes_ =
        std::max<u64>(2 * u64{gpu.most_stored} / std::max(schedule_.slots, 8U), block_threads);
}

u32 GpuProgram::constant(double value) {
    constants_.push_back(value);
    return Instruction::constant + static_cast<u32>(constants_.size() - 1);
}

u32 GpuProgram::operand(u32 node) {
    const Node& own = tape_->nodes[node];
    return own.op == Op::constant ? constant(own.constant) : schedule_.slot_of[node];
}

Instruction GpuProgram::instruction_for(Task task) {
    if (task.kind == Task::Kind::words) {
        const WordGroup& group = schedule_.groups[task.index];
        const auto law_at = [&](std::size_t k) {
            const bool is_needed = k < group.nodes.size() && group.nodes[k] != no_node;
            return static_cast<u64>(is_needed ? draw_of(group.nodes[k]).law : Law::own);
        };
        return {Instruction::words,
                group.first_slot,
                0,
                0,
                {first_shared_address + group.first / 2, law_at(0) | law_at(1) << 8}};
    }
    const Node& node = tape_->nodes[task.index];
    const u32 out = schedule_.slot_of[task.index];
    if (task.kind == Task::Kind::load) {
        return {Instruction::load,
                out,
                0,
                0,
                {node.op == Op::input ? node.operands[0] : draw_of(task.index).coordinate}};
    }
    if (task.kind == Task::Kind::check) {
        const DrawNode& draw = draw_of(task.index);
        const auto parameter = [&](std::size_t k) {
            return draw.parameters[k] != no_node
                       ? operand(draw.parameters[k])
                       : constant(k < draw.distribution.columns() ? draw.distribution.column(k)
                                                                  : 0);
        };
        return {
            Instruction::check, 0, parameter(0), parameter(1), {draw.distribution.info().index}};
    }
    if (const Sharing& shared = schedule_.sharing[task.index]; shared.loop != SharedLoop::none) {
        return {Instruction::first_shared_loop + static_cast<u32>(shared.loop),
                out,
                operand(shared.x),
                operand(shared.y),
                {bit_cast<u64>(shared.factor), bit_cast<u64>(shared.shift)}};
    }
    const auto given = [&](unsigned k) {
        return k < operands_of(node.op) ? operand(node.operands[k]) : 0;
    };
    return {static_cast<u32>(node.op), out, given(0), given(1), {given(2)}};
}

void GpuProgram::draw(Task task, const TapeJob& around) {
    const DrawNode& draw = draw_of(task.index);
    const DistributionInfo& info = draw.distribution.info();
    const auto row_of = [&](u32 node) {
        return around.rows + u64{schedule_.slot_of[node]} * around.lanes;
    };
    EachKernel kernel = kernels_.try_emplace(draw.hash, gpu_, draw.request()).first->second;
    EachJob& job = kernel.job;
    for (std::size_t k = 0; k < draw.parameters.size(); ++k) {
        if (draw.parameters[k] != no_node) {
            kernel.vary(info.parameters[k], Numbers::of(row_of(draw.parameters[k])));
        }
    }
    job.lanes = around.lanes;
    job.report = around.report;
    job.reported_first = around.first;
    job.out = row_of(task.index);
    job.gives_doubles = !is_real(info.usual_type);
    if (task.kind == Task::Kind::invert) {
        kernel.invert(plain_uniforms(), job.out);
    } else {
        job.address = {formula_key, u64{draw.number} << 32};
        job.lows = around.counters;
        job.ids = around.counters + around.lanes;
    }
    kernel.launch(gpu_, job);
}

void GpuProgram::run(TapeJob job, u64 count) {
    const u64 lanes = std::min(count, most_lanes_);
    const bool has_rows = !stops_.empty() || schedule_.slots > TapeJob::most_near;
    const Gpu::Memory rows =
        has_rows ? gpu_.allocate((schedule_.slots + 2) * lanes * sizeof(double)) : nullptr;
    const auto* const instructions = static_cast<const Instruction*>(instructions_.get());
    const u32 near = std::min(schedule_.slots, TapeJob::most_near);
    job.constants = static_cast<const double*>(constants_on_device_.get());
    job.rows = static_cast<double*>(rows.get());
    job.counters =
        stops_.empty() ? nullptr : static_cast<u64*>(rows.get()) + schedule_.slots * lanes;
    for (job.first = 0; job.first < count; job.first += lanes) {
        job.lanes = static_cast<u32>(std::min(lanes, count - job.first));
        for (std::size_t k = 0; k <= stops_.size(); ++k) {
            const bool is_last = k == stops_.size();
            job.begin = k == 0 ? instructions : job.end;
            job.end = instructions + (is_last ? size_ : stops_[k].end);
            job.loaded = k == 0 ? 0 : near;
            job.saved = is_last ? 0 : near;
            if (k == 0 || job.begin != job.end) {
                gpu_.common_kernels().tape(gpu_, job);
            }
            if (!is_last) {
                draw(stops_[k].task, job);
            }
        }
    }
}

} // namespace lanerng::detail
