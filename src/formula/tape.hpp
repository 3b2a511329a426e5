// A recorded formula, and the recording that makes it.
#pragma once

#include "laws.hpp"

#include <map>

namespace lanerng::detail {

inline constexpr std::size_t most_operations = std::size_t{1} << 20;
inline constexpr u32 no_node = ~u32{0};

struct Node {
    Op op;
    /// Earlier nodes. For an input or a draw, the first is its index.
    u32 operands[3];
    double constant;
    /// Of its operation and all that it depends on. The order of recording does not affect it.
    u64 hash;
};

struct DrawNode {
    Law law;
    /// With a standard law, it only checks the parameters.
    RuntimeDistribution distribution;
    /// For each parameter, the node that stands in for it, or no_node.
    std::array<u32, ParameterBlock::most_columns> parameters;
    u64 hash = 0;       ///< Of the distribution and its constant parameters.
    u32 coordinate = 0; ///< Its place among all the draws.
    u32 number = 0;     ///< Its place among the standard draws, or else among the others.

    [[nodiscard]] bool varies() const;
    /// The distribution of the node's own values.
    [[nodiscard]] Request request() const;
};

struct Tape {
    std::size_t inputs;
    std::vector<Node> nodes{};
    std::vector<DrawNode> draws{};
    std::vector<u32> results{};
    u64 fingerprint = 0; ///< It is the same from every language and compiler, and is never 0.
};

/// While it lives, this thread's operations go onto its tape.
class Recording {
public:
    explicit Recording(std::size_t inputs);
    ~Recording();
    Recording(const Recording&) = delete;
    Recording& operator=(const Recording&) = delete;

    /// The innermost recording. Throws std::invalid_argument unless it has that serial number.
    static Recording& current(u32 serial);
    static void end_statement();
    static Real append(Op op, std::span<const Real> operands);

    Tape record(const Recordable& function);
    /// It gives values of the law, or with Law::own of the distribution.
    Real add_draw(Law law, RuntimeDistribution distribution, const GivenParameters& stand_ins,
                  const DrawSite* site);

private:
    struct OpenDraw {
        const DrawSite* site;
        u32 node;
    };

    u32 node_of(const Real& x);
    Real add(Node node);
    u64 hash_of(const RuntimeDistribution& distribution);
    void put_in_order(u32 node, const DrawSite* site);
    void finish();

    Tape tape_;
    u32 serial_;
    Recording* outer_;
    std::size_t operations_ = 0;
    std::vector<u32> order_;          ///< The draws' indices, as they are to be numbered.
    std::vector<OpenDraw> open_;      ///< The last of those, whose statement has not ended.
    std::map<u64, u64> table_hashes_; ///< By their serial numbers.
};

/// The distribution of a standard law.
Request request_of(Law law);

} // namespace lanerng::detail
