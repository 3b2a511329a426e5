// The library's jobs on a GPU. Each does what its namesake does on the CPU.
#pragma once

#include <lanerng/cuda/detail/numbers.hpp>
#include <lanerng/cuda/detail/user_kernels.hpp>
#include <lanerng/detail/registry.hpp>
#include <lanerng/detail/sequence/addresses.hpp>
#include <lanerng/detail/sequence/bijection.hpp>
#include <lanerng/detail/sequence/columns.hpp>
#include <lanerng/detail/sequence/rows_of_parameters.hpp>
#include <lanerng/integration/detail/evaluator.hpp>

#include <span>

namespace lanerng::detail {

// A request for a user's functions must come from a UserKernels.
void fill_on(Gpu& gpu, AnySource source, Request request, void* out, std::size_t count);

/// As fill_part does.
void fill_part_on(Gpu& gpu, Piece& piece, Request request, std::span<const Slice> part, void* out,
                  std::size_t count);

void fill_on(Gpu& gpu, AnySource source, const FormulaRequest& request, void* out,
             std::size_t count);
void fill_part_on(Gpu& gpu, Piece& piece, const FormulaRequest& request,
                  std::span<const Slice> part, void* out, std::size_t count);

void evaluate_on(Gpu& gpu, const Recorded& formula, std::span<const Numbers> inputs,
                 std::size_t count, Results out);

Estimate integrate_on(Gpu& gpu, Loan&& loan, const Problem& problem,
                      const IntegrationOptions& options);

/// A distribution, some of whose members have a number for each value.
struct EachRequest {
    RuntimeDistribution fixed;
    OutputType type;
    bool by_inversion = false;
    std::array<std::optional<Numbers>, ParameterBlock::most_columns> varying{};

    /// Sets member k. Throws std::invalid_argument if there is none.
    void set(std::size_t k, const std::variant<double, i64, Numbers>& value);
};

void fill_each_on(Gpu& gpu, AnySource source, const EachRequest& request, void* out,
                  std::size_t count);

/// A batch that stays on the device.
IdBatch batch_on(Gpu& gpu, Address address, const Numbers& ids, std::size_t count);

/// With no list, index i is first + i step.
struct IndicesOnDevice {
    std::optional<Numbers> list{};
    u64 first = 0;
    i64 step = 1;
    bool wraps = false; ///< Whether a negative index counts from the end.
};

void permute_on(Gpu& gpu, const Bijection& order, bool is_inverse, const IndicesOnDevice& indices,
                OutputType type, void* out, std::size_t count);

struct RowsOnDevice {
    Numbers numbers;
    std::size_t length;
    Chances form;
    bool are_alike = false; ///< Whether every row is the first again.
};

void choose_in_rows_on(Gpu& gpu, AnySource source, const RowsOnDevice& rows, OutputType type,
                       void* out, std::size_t count);

/// Fills host memory. The device makes one part while the host copies the part before.
class Staging {
public:
    /// On MRG32k3a this gives 131,072 threads or more: enough for the largest GPUs.
    static constexpr std::size_t usual_part_bytes = std::size_t{32} << 20;

    explicit Staging(std::unique_ptr<Gpu> gpu, std::size_t part_bytes = usual_part_bytes)
        : gpu_(std::move(gpu)), part_bytes_(part_bytes) {}

    void fill(AnySource source, Request request, void* out, std::size_t count);
    void fill(AnySource source, const FormulaRequest& request, void* out, std::size_t count);

private:
    std::unique_ptr<Gpu> gpu_;
    std::size_t part_bytes_;
    std::size_t capacity_ = 0;
    Gpu::Memory device_;
    Gpu::Memory pinned_;
};

} // namespace lanerng::detail
