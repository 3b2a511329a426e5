// What a VEGAS run has learnt, as a source of points. docs/integration.md has the methods.
#pragma once

#include <lanerng/generator.hpp>
#include <lanerng/integration/detail/evaluator.hpp>

namespace lanerng {

/// The mean of weights[i] f(point i) estimates the integral of any f.
struct WeightedPoints {
    std::vector<double> points; ///< One after another.
    std::vector<double> weights;
};

/// Points of equal weight, whose density is in proportion to f.
struct Events {
    std::vector<double> points; ///< One after another.
    double efficiency = 0;      ///< The share of the trials that were accepted.
    /// The share of the integral that lay above the bound. So much is missing from the points.
    double excess = 0;
    double bound = 0; ///< On the weight times f.
};

struct EventOptions {
    double bound = 0;     ///< If it is 0, one is found that loses no more than the sampling error.
    unsigned threads = 1; ///< With more than 1, f is called from several at once.
};

/// No result depends on the threads. A call that throws leaves the generator as it was.
class VegasGrid {
public:
    /// From the Estimate::save() of a VEGAS run, and that run's box or variates. Throws
    /// std::invalid_argument for any other. Estimate::grid() gives the same.
    VegasGrid(std::string_view checkpoint, const Box& box)
        : VegasGrid(checkpoint, detail::Domain(box)) {}
    VegasGrid(std::string_view checkpoint, const std::vector<Variate>& variates)
        : VegasGrid(checkpoint, detail::Domain(variates)) {}

    [[nodiscard]] std::size_t dimensions() const;

    template <class E>
    WeightedPoints sample(Generator<E>& rng, std::size_t count, FillOptions options = {}) const {
        return sample(detail::Access::state(rng), count, options);
    }

    /// f is an integrand of any form, and only its first value counts. Throws IntegrandError if
    /// that is negative or not finite. With no bound, it throws std::domain_error if it cannot give
    /// the law of f.
    template <class E, detail::IntegrandFunction F>
    Events events(Generator<E>& rng, F&& f, std::size_t count, EventOptions options = {}) const {
        const detail::Problem problem = detail::problem_for(f, detail_domain(), Isa::automatic);
        return events(detail::Access::state(rng), problem.f, count, options);
    }

    // These are internal.
    VegasGrid(std::string_view checkpoint, const detail::Domain& domain);
    [[nodiscard]] const detail::Domain& detail_domain() const;
    WeightedPoints sample(detail::Loan&& loan, std::size_t count, FillOptions options) const;
    Events events(detail::Loan&& loan, const detail::Integrand& f, std::size_t count,
                  EventOptions options) const;

private:
    friend Estimate;
    explicit VegasGrid(std::shared_ptr<const detail::IntegrationState> state)
        : state_(std::move(state)) {}

    std::shared_ptr<const detail::IntegrationState> state_;
};

} // namespace lanerng
