#pragma once

#include <lanerng/detail/base/config.hpp>

#include <memory>
#include <vector>

namespace lanerng::detail {

/// The most rows in a Discrete or an Empirical: four times what a spreadsheet holds.
inline constexpr std::size_t most_table_rows = std::size_t{1} << 22;

/// A table as samplers see it, in the host's memory or a device's. The sampler of a distribution
/// that has one keeps it as its first member, `table`, where the CUDA back end puts the device's
/// copy.
struct TableView {
    const double* cells = nullptr;
    u64 size = 0;    ///< Of `cells`.
    u64 entries = 0; ///< The equal parts that a draw chooses among, or the length of a vector.
    /// The smallest and largest value: doubles, or the bits of integers.
    u64 least = 0;
    u64 most = 0;
    u64 serial = 0;    ///< No two tables of a process have the same, even at the same address.
    double rarest = 1; ///< The least chance of an outcome that any engine could give.
};

/// The arrays that a table is made from at run time, in the order that its Spec names them.
using Arrays = std::vector<std::vector<double>>;

/// The base of a distribution that has a table. Copies share it.
class TableOwner : public TableView {
public:
    /// For messages: the distribution whose quantiles it holds, if it was made by inversion.
    const char* detail_origin = nullptr;

protected:
    void own(std::vector<double> table);

private:
    std::shared_ptr<const std::vector<double>> owner_;
};

} // namespace lanerng::detail
