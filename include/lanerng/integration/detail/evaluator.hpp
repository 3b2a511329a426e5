#pragma once

#include <lanerng/detail/sequence/sobol_points.hpp>
#include <lanerng/formula.hpp>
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

    [[nodiscard]] std::size_t dimensions() const { return axes.size() + variates.size; }

    /// The domain of the places that test an estimate. With seeds, it may be null.
    [[nodiscard]] const Domain* of_trials() const { return has_seeds ? audited.get() : this; }

    std::vector<Axis> axes;
    Coordinates variates;
    double volume = 1; ///< The product of the finite axes' widths.
    u64 formula = 0;   ///< The fingerprint of the integrand, if that is a formula.
    /// Whether a point is only the seeds of a formula's sample, whose draws `audited` then has.
    bool has_seeds = false;
    std::shared_ptr<const Domain> audited{};
};

template <class F>
concept PointFunction = std::is_invocable_r_v<double, F&, std::span<const double>>;
template <class F>
concept PointListFunction =
    std::ranges::sized_range<std::invoke_result_t<F&, std::span<const double>>>;
template <class F>
concept BatchFunction = std::invocable<F&, Batch, std::span<double>>;
template <class F>
concept IntegrandFunction = PointFunction<F> || PointListFunction<F> || BatchFunction<F> ||
    std::invocable<F&, Batch, BatchValues&>;

/// Any form of integrand, called once for a batch. One of them is set.
struct Integrand {
    std::function<void(const double* points, std::size_t dimensions, std::span<double> values)>
        by_point = nullptr;
    std::function<void(Batch points, std::span<double> values)> by_batch = nullptr;
    std::function<void(const double* points, std::size_t dimensions, BatchValues& values)>
        several_by_point = nullptr;
    std::function<void(Batch points, BatchValues& values)> several_by_batch = nullptr;

    /// If it is set, it is called in place of those at the places that only test an estimate. It is
    /// for a language that has its own way to pass over a failure there.
    std::function<void(Batch points, BatchValues& values)> on_trial = nullptr;
};

/// Throws std::invalid_argument unless the integrand gave as many values as before, and some.
void require_same_parts(std::size_t before, std::size_t now);

template <class F>
void list_at_points(F& f, const double* points, std::size_t dimensions, BatchValues& values) {
    for (std::size_t i = 0; i < values.points(); ++i) {
        const auto& list = f(std::span(points + i * dimensions, dimensions));
        if (i != 0 && std::ranges::size(list) != values.size()) {
            require_same_parts(values.size(), std::ranges::size(list));
        }
        std::size_t j = 0;
        for (const auto& value : list) {
            values[j++][i] = static_cast<double>(value);
        }
    }
}

template <class F> Integrand erase_integrand(F& f) {
    if constexpr (PointFunction<F>) {
        return {[&f](const double* points, std::size_t dimensions, std::span<double> values) {
            for (double& value : values) {
                value = static_cast<double>(f(std::span(points, dimensions)));
                points += dimensions;
            }
        }};
    } else if constexpr (PointListFunction<F>) {
        return {.several_by_point = [&f](const double* points, std::size_t dimensions,
                                         BatchValues& values) {
            list_at_points(f, points, dimensions, values);
        }};
    } else if constexpr (BatchFunction<F>) {
        return {.by_batch = [&f](Batch points, std::span<double> values) { f(points, values); }};
    } else {
        return {.several_by_batch = [&f](Batch points, BatchValues& values) { f(points, values); }};
    }
}

struct Problem {
    Integrand f;
    Domain domain;
    Recorded formula{}; ///< It has a tape only if the integrand is a formula.
};

/// For a formula of coordinates, and for one of draws.
Problem problem_of(const Recorded& formula, Domain domain, Isa isa);
Problem problem_of(const Recorded& formula, const IntegrationOptions& options);

template <class F> Problem problem_for(F& f, Domain domain, Isa isa) {
    if constexpr (std::same_as<std::remove_const_t<F>, Formula>) {
        const Recorded recorded = f.detail_record(domain.dimensions());
        return problem_of(recorded, std::move(domain), isa);
    } else {
        return {erase_integrand(f), std::move(domain)};
    }
}

/// The variates of a Formula. GCC would take options such as {.threads = 2} for a vector's size.
struct FormulaVariates {
    FormulaVariates(std::vector<Variate> given) : list(std::move(given)) {}
    FormulaVariates(std::initializer_list<Variate> given) : list(given) {}
    operator const std::vector<Variate>&() const { return list; }

    std::vector<Variate> list;
};

template <class F>
using VariatesFor = std::conditional_t<std::same_as<std::remove_cvref_t<F>, Formula>,
                                       FormulaVariates, std::vector<Variate>>;

/// Consecutive blocks. Only the last may be short.
struct Round {
    AnyEngine engine;
    u64 samples;
    const vegas::Layout* layout = nullptr; ///< For VEGAS: where the iteration puts its samples.
    u64 first = 0; ///< The round's place: in VEGAS's iteration, or among Sobol's samples.
    const SobolTable* sobol =
        nullptr; ///< In place of the engine. A row is a point of each scramble.

    [[nodiscard]] u64 blocks() const { return divide_up<u64>(samples, block_samples); }
};

struct BlockResult {
    BlockSum sum{};
    /// For VEGAS, which leaves the statistics of `sum` unset: what vegas::Block reports, and each
    /// point's bin on each axis. For Sobol points the report is the partial sums of the deviations.
    std::vector<double> report;
    std::vector<std::uint16_t> bins;
    std::vector<double>
        more; ///< For an integrand with several values: see src/integration/joint.hpp.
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

    /// The integrand, with the weights of infinite axes, at points of the unit cube that come one
    /// after another. It gives a row for each of its values, with NaN wherever the integrand fails.
    virtual std::vector<double> values_at(std::span<const double> places, std::size_t parts) = 0;

    /// The blocks that it can work on at once.
    [[nodiscard]] virtual u64 width() const = 0;

    /// The least of the values that all who share the work propose.
    virtual u64 agree(u64 proposal) { return proposal; }
};

/// For other languages. Throws std::invalid_argument, listing the names.
IntegrationMethod method_named(std::string_view name);

std::unique_ptr<Evaluator> cpu_evaluator(Integrand f, const Domain& domain,
                                         const IntegrationOptions& options);

Estimate integrate(Loan&& loan, Evaluator& evaluator, const Domain& domain,
                   const IntegrationOptions& options);

inline Estimate integrate(Loan&& loan, const Problem& problem, const IntegrationOptions& options) {
    return integrate(std::move(loan), *cpu_evaluator(problem.f, problem.domain, options),
                     problem.domain, options);
}

} // namespace lanerng::detail
