// Runs a tape on the CPU: each operation in turn, over a tile of samples that stays in the L1
// cache.
#pragma once

#include "cpu/drivers/id_lanes.hpp"
#include "schedule.hpp"

#include <mutex>

namespace lanerng::detail {

/// A draw had a bad parameter, or a result was NaN.
class BadSample : public std::invalid_argument {
public:
    BadSample(u64 place, const std::string& why)
        : std::invalid_argument("formula: sample " + std::to_string(place) + ": " + why),
          index(place) {}

    /// The same, where that many more samples came before.
    [[nodiscard]] BadSample after(u64 samples) const {
        return {index + samples, __builtin_strchr(__builtin_strchr(what(), ':') + 1, ':') + 2};
    }

    u64 index;
};

/// A tape, made ready for one instruction set. Threads may run it at once.
class Program {
public:
    /// Gets the row of result j for `count` samples, from sample `first` on.
    using Sink = std::function<void(std::size_t j, std::size_t first, std::span<const double> row)>;

    Program(Recorded formula, DrawsFrom source, Isa isa);
    ~Program();
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;

    // These throw BadSample. They need the standard floating-point mode.

    /// From a column for each input or coordinate.
    void run(std::span<const Column> inputs, std::size_t count, const Sink& sink) const;
    /// From each sample's seed_draws uniforms, which must be readable up to a whole pack of
    /// samples.
    void run(const double* seeds, std::size_t count, const Sink& sink) const;

    /// About how many draws would take as long as a sample.
    [[nodiscard]] std::size_t cost() const { return cost_; }

private:
    class Machine;

    /// The places of an operation's operands and result among a machine's cells. With no kernel,
    /// `out` is the index of a task.
    struct Step {
        RowKernel kernel;
        u32 operands[3];
        u32 out;
    };

    Step step_for(u32 node);
    void run(std::span<const Column> inputs, const double* seeds, std::size_t count,
             const Sink& sink) const;
    [[nodiscard]] std::size_t place_of(u32 node) const { return schedule_.slot_of[node] * tile_; }

    std::shared_ptr<const Tape> tape_;
    const Kernels& kernels_;
    Isa isa_;
    Schedule schedule_;
    std::size_t tile_;
    std::size_t cost_ = 0;
    std::vector<Step> steps_;
    std::vector<double> constants_;
    std::map<u64, Plan> plans_; ///< By their draws' hashes.
    Plan standard_[3];

    mutable std::mutex mutex_;
    mutable std::vector<std::unique_ptr<Machine>> idle_;
};

} // namespace lanerng::detail
