#include "program.hpp"

#include "processor/float_mode.hpp"

#include <lanerng/formula/compute.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace lanerng::detail {

/// The memory of one thread, and the tasks that are not plain operations.
class Program::Machine {
public:
    explicit Machine(const Program& program)
        : program_(program), tape_(*program.tape_), kernels_(program.kernels_),
          tile_(program.tile_),
          memory_(constants_at() + program.constants_.size() + spare_rows * tile_ + 16) {
        void* start = memory_.data();
        std::size_t space = memory_.size() * sizeof(double);
        auto* const aligned = static_cast<double*>(std::align(64, 64, start, space));
        words_ = reinterpret_cast<u64*>(aligned);
        counters_ = {words_ + (spare_rows - 2) * tile_, words_ + (spare_rows - 1) * tile_};
        cells_ = aligned + spare_rows * tile_;
        std::ranges::copy(program.constants_, cells_ + constants_at());
    }

    void run(std::span<const Column> inputs, const double* seeds, std::size_t first,
             std::size_t count) {
        count_ = count;
        if (seeds != nullptr) {
            kernels_.operations->counters(seeds + seed_draws * first, count, counters_);
        }
        double* const cells = cells_;
        for (const Step& step : program_.steps_) {
            if (step.kernel != nullptr) {
                step.kernel(cells + step.operands[0], cells + step.operands[1],
                            cells + step.operands[2], cells + step.out, count);
            } else {
                perform(program_.schedule_.tasks[step.out], inputs, first);
            }
        }
    }

    [[nodiscard]] double* row_of(u32 node) const { return cells_ + program_.place_of(node); }

private:
    static constexpr std::size_t spare_rows = std::size_t{2} * most_grouped_addresses + 2;

    [[nodiscard]] std::size_t constants_at() const { return program_.schedule_.slots * tile_; }

    void perform(Task task, std::span<const Column> inputs, std::size_t first) {
        if (task.kind == Task::Kind::words) {
            make_standard(program_.schedule_.groups[task.index]);
            return;
        }
        const Node& node = tape_.nodes[task.index];
        if (task.kind == Task::Kind::load) {
            const u32 index = node.operands[0];
            load(inputs[node.op == Op::input ? index : tape_.draws[index].coordinate], first,
                 row_of(task.index));
            return;
        }
        try {
            draw(task, tape_.draws[node.operands[0]]);
        } catch (const BadElement& error) {
            throw BadSample(first + error.index, error.cause());
        }
    }

    void load(Column from, std::size_t first, double* to) const {
        const double* const data = from.data + first * from.step;
        if (from.step == 1) {
            std::copy_n(data, count_, to);
        }
        for (std::size_t i = 0; from.step != 1 && i < count_; ++i) {
            to[i] = data[i * from.step];
        }
    }

    /// In a whole tile, the rows of one law lie together, and one call makes them all.
    void make_standard(const WordGroup& group) {
        const std::size_t rows = group.nodes.size();
        kernels_.operations->words(counters_, first_shared_address + group.first / 2,
                                   (rows + 1) / 2, count_, words_, tile_);
        const auto law_at = [&](std::size_t k) {
            const u32 node = group.nodes[k];
            return node == no_node ? Law::own : tape_.draws[tape_.nodes[node].operands[0]].law;
        };
        for (std::size_t k = 0, end = 1; k < rows; k = end++) {
            const Law law = law_at(k);
            while (count_ == tile_ && end < rows && law_at(end) == law) {
                ++end;
            }
            const std::size_t size = (end - k - 1) * tile_ + count_;
            double* const to = cells_ + (group.first_slot + k) * tile_;
            if (law == Law::uniform) {
                std::memcpy(to, words_ + k * tile_, size * sizeof(u64));
                kernels_.uniforms_of_words(Input::uniform64, to, size);
            } else if (law != Law::own) {
                const Plan& plan = program_.standard_[static_cast<u32>(law)];
                plan.transform(plan.sampler, words_ + k * tile_, size, to, nullptr);
            }
        }
    }

    void fetch_parameters(const DrawNode& draw, ParameterBlock& block) const {
        for (std::size_t k = 0; k < draw.distribution.columns(); ++k) {
            const ParameterInfo& parameter = draw.distribution.info().parameters[k];
            double* const to = block.column[k];
            if (draw.parameters[k] == no_node) {
                std::fill_n(to, count_, draw.distribution.column(k));
                continue;
            }
            std::copy_n(row_of(draw.parameters[k]), count_, to);
            for (std::size_t i = 0; parameter.type != ParameterInfo::Type::real && i < count_;
                 ++i) {
                if (!(std::abs(to[i]) < 0x1p63) ||
                    static_cast<double>(static_cast<i64>(to[i])) != to[i]) {
                    throw BadElement(i, (draw.distribution.info().name +
                                         (": " + std::string(parameter.name)) +
                                         " must be a whole number within 64 bits")
                                            .c_str());
                }
                to[i] = bit_cast<double>(static_cast<i64>(to[i]));
            }
        }
    }

    IdLanes& lanes_at(u32 address) {
        if (!lanes_) {
            lanes_ = std::make_unique<IdLanes>(kernels_, program_.isa_);
        }
        lanes_->start({formula_key, u64{address} << 32}, counters_, count_);
        return *lanes_;
    }

    void draw(Task task, const DrawNode& draw) {
        const DistributionInfo& info = draw.distribution.info();
        double* const out = task.kind == Task::Kind::check ? cells_ : row_of(task.index);
        if (task.kind == Task::Kind::draw && !draw.varies()) {
            lanes_at(draw.number)
                .fill(draw.request(), program_.plans_.at(draw.hash), reinterpret_cast<char*>(out),
                      1, 0);
        } else {
            auto fetch = [&](std::size_t /*first*/, std::size_t /*count*/, ParameterBlock& block) {
                fetch_parameters(draw, block);
            };
            const EachFill fill{kernels_, info.index, info.usual_type,   ParameterSource::of(fetch),
                                out,      count_,     {1, program_.isa_}};
            EachBlock block(fill, task.kind == Task::Kind::invert
                                      ? plain_uniforms()
                                      : EngineTraits<KeyedEngine>::draws());
            block.fetch(0, count_);
            if (task.kind == Task::Kind::check) {
                block.check();
                return;
            }
            if (task.kind == Task::Kind::invert) {
                std::memcpy(words_, out, count_ * sizeof(double));
                block.invert(reinterpret_cast<const double*>(words_));
            } else {
                lanes_at(draw.number).fill_each(block);
            }
        }
        if (is_narrow(info.usual_type)) { // Only the Bits are.
            for (std::size_t i = count_; i-- > 0;) {
                out[i] = sampler_at<u32>(reinterpret_cast<const char*>(out) + i * sizeof(u32));
            }
        } else if (!is_real(info.usual_type)) {
            std::transform(out, out + count_, out,
                           [](double bits) { return static_cast<double>(bit_cast<i64>(bits)); });
        }
    }

    const Program& program_;
    const Tape& tape_;
    const Kernels& kernels_;
    std::size_t tile_;
    std::size_t count_ = 0;
    std::vector<double> memory_;
    u64* words_;
    Counters counters_;
    double* cells_; ///< A row for each slot, and then the constants.
    std::unique_ptr<IdLanes> lanes_;
};

Program::Program(Recorded formula, DrawsFrom source, Isa isa)
    : tape_(std::move(formula.tape)), kernels_(kernels_for(isa)), isa_(isa),
      schedule_(*tape_, source) {
    const StandardFloatMode mode;
    // Rejected draws are tried again together, which pays only on a long tile.
    const bool rejects = std::ranges::count(schedule_.tasks, Task::Kind::draw, &Task::kind) != 0;
    tile_ = rejects ? most_ids_at_once : 256;
    while (tile_ > pack_multiple && tile_ * schedule_.slots > 1 << 15) {
        tile_ /= 2;
    }
    for (const Law law : {Law::normal, Law::exponential}) {
        standard_[static_cast<u32>(law)] = kernels_.plan(request_of(law), kind_of<KeyedEngine>);
    }
    steps_.reserve(schedule_.tasks.size());
    for (const Task& task : schedule_.tasks) {
        const auto index = static_cast<u32>(steps_.size());
        steps_.push_back(task.kind == Task::Kind::compute ? step_for(task.index)
                                                          : Step{nullptr, {}, index});
        cost_ += task.kind == Task::Kind::compute || task.kind == Task::Kind::load ? 2 : 16;
        if (task.kind == Task::Kind::draw) {
            const DrawNode& draw = tape_->draws[tape_->nodes[task.index].operands[0]];
            if (!draw.varies() && !plans_.contains(draw.hash)) {
                plans_[draw.hash] = kernels_.plan(draw.request(), kind_of<KeyedEngine>);
            }
        }
    }
}

Program::~Program() = default;

Program::Step Program::step_for(u32 node) {
    const Node& own = tape_->nodes[node];
    Step step{nullptr, {}, static_cast<u32>(place_of(node))};
    if (const Sharing& shared = schedule_.sharing[node]; shared.loop != SharedLoop::none) {
        const auto at = static_cast<u32>(schedule_.slots * tile_ + constants_.size());
        constants_.insert(constants_.end(), {shared.factor, shared.shift});
        return {kernels_.operations->shared[static_cast<u32>(shared.loop)],
                {static_cast<u32>(place_of(shared.x)), static_cast<u32>(place_of(shared.y)), at},
                step.out};
    }
    unsigned constants = 0;
    for (unsigned k = 0; k < operands_of(own.op); ++k) {
        const Node& operand = tape_->nodes[own.operands[k]];
        if (operand.op == Op::constant) {
            constants |= 1U << k;
            step.operands[k] = static_cast<u32>(schedule_.slots * tile_ + constants_.size());
            constants_.push_back(operand.constant);
        } else {
            step.operands[k] = static_cast<u32>(place_of(own.operands[k]));
        }
    }
    step.kernel = kernels_.operations->rows[static_cast<u32>(own.op)][constants];
    return step;
}

void Program::run(std::span<const Column> inputs, const double* seeds, std::size_t count,
                  const Sink& sink) const {
    std::unique_ptr<Machine> machine;
    if (const std::scoped_lock held(mutex_); !idle_.empty()) {
        machine = std::move(idle_.back());
        idle_.pop_back();
    }
    if (!machine) {
        machine = std::make_unique<Machine>(*this);
    }
    for (std::size_t first = 0; first < count; first += tile_) {
        const std::size_t some = smaller(tile_, count - first);
        machine->run(inputs, seeds, first, some);
        for (std::size_t j = 0; j < tape_->results.size(); ++j) {
            sink(j, first, {machine->row_of(tape_->results[j]), some});
        }
    }
    const std::scoped_lock held(mutex_);
    idle_.push_back(std::move(machine));
}

void Program::run(std::span<const Column> inputs, std::size_t count, const Sink& sink) const {
    run(inputs, nullptr, count, sink);
}

void Program::run(const double* seeds, std::size_t count, const Sink& sink) const {
    run({}, seeds, count, sink);
}

} // namespace lanerng::detail
