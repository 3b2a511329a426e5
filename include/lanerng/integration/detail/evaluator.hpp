#pragma once

#include <lanerng/integration/detail/arithmetic.hpp>
#include <lanerng/integration/types.hpp>

#include <exception>

namespace lanerng::detail {

namespace vegas {
struct Layout;
}

/// Where the points come from: a box, or variates.
struct Domain {
    /// These throw std::invalid_argument.
    explicit Domain(const Box& box);
    explicit Domain(const std::vector<Variate>& list);

    [[nodiscard]] std::size_t dimensions() const { return axes.size() + variates.size(); }

    std::vector<Axis> axes;
    std::vector<Request> variates; ///< They point into the list.
    double volume = 1;             ///< Of the finite axes.
};

template <class F>
concept PointFunction = std::is_invocable_r_v<double, F&, std::span<const double>>;
template <class F>
concept IntegrandFunction = PointFunction<F> || std::invocable<F&, Batch, std::span<double>>;

/// Either form of integrand, called once for a batch. One of the two is set.
struct Integrand {
    std::function<void(const double* points, std::size_t dimensions, std::span<double> values)>
        by_point;
    std::function<void(Batch points, std::span<double> values)> by_batch;
};

template <class F> Integrand erase_integrand(F& f) {
    if constexpr (PointFunction<F>) {
        return {[&f](const double* points, std::size_t dimensions, std::span<double> values) {
                    for (double& value : values) {
                        value = static_cast<double>(f(std::span(points, dimensions)));
                        points += dimensions;
                    }
                },
                nullptr};
    } else {
        return {nullptr, [&f](Batch points, std::span<double> values) { f(points, values); }};
    }
}

/// Consecutive blocks. Only the last may be short.
struct Round {
    AnyEngine engine;
    u64 samples;
    const vegas::Layout* layout = nullptr; ///< For VEGAS: where the iteration puts its samples.
    u64 first = 0;                         ///< For VEGAS: the round's place in the iteration.

    [[nodiscard]] u64 blocks() const { return divide_up<u64>(samples, block_samples); }
};

struct BlockResult {
    BlockSum sum{};
    /// For VEGAS, which leaves the statistics of `sum` unset: what vegas::Block reports, and each
    /// point's bin on each axis.
    std::vector<double> report;
    std::vector<std::uint16_t> bins;
    std::exception_ptr thrown;
};

/// Evaluates blocks somewhere: on threads, on a GPU or on MPI ranks.
class Evaluator {
public:
    Evaluator() = default;
    Evaluator(const Evaluator&) = delete;
    Evaluator& operator=(const Evaluator&) = delete;
    virtual ~Evaluator() = default;

    /// One result for each block. Those after a failed one may be left unset.
    virtual std::vector<BlockResult> run(const Round& round) = 0;

    /// The blocks that it can work on at once.
    [[nodiscard]] virtual u64 width() const = 0;

    /// The least of the values that all who share the work propose.
    virtual u64 agree(u64 proposal) { return proposal; }
};

std::unique_ptr<Evaluator> cpu_evaluator(Integrand f, const Domain& domain,
                                         const IntegrationOptions& options);

Estimate integrate(Piece& piece, Evaluator& evaluator, const Domain& domain,
                   const IntegrationOptions& options);

inline Estimate integrate(Piece& piece, Integrand f, const Domain& domain,
                          const IntegrationOptions& options) {
    return integrate(piece, *cpu_evaluator(std::move(f), domain, options), domain, options);
}

} // namespace lanerng::detail
