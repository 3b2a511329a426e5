// Monte Carlo integration. docs/integration.md has the methods.
//
// An integrand is either  double f(std::span<const double> point)
//                     or  void f(lanerng::Batch points, std::span<double> values).
// For several integrals on the same points, the first form returns a std::array or std::vector, and
// the second takes a lanerng::BatchValues& in place of the span. It may also be a Formula.
//
// Point i takes the next d draws in every form; Sobol points take three draws in all, as a seed.
// The same values of the integrand give the same bits for any thread count and instruction set. The
// generator ends just after the last point used, and is unchanged by a call that throws:
// std::invalid_argument, IntegrandError, DoubtfulEstimate, SegmentExhausted, or whatever the
// integrand throws. An integrand that draws from that same generator is refused.
#pragma once

#include <lanerng/vegas_grid.hpp>

namespace lanerng {

/// The integral of f over the box.
template <class E, detail::IntegrandFunction F>
Estimate integrate(Generator<E>& rng, F&& f, const Box& box,
                   const IntegrationOptions& options = {}) {
    const detail::Problem problem = detail::problem_for(f, detail::Domain(box), options.isa);
    return detail::integrate(detail::Access::state(rng), problem, options);
}

/// The mean of f over independent variates, one for each coordinate.
template <class E, detail::IntegrandFunction F>
Estimate expectation(Generator<E>& rng, F&& f, const detail::VariatesFor<F>& variates,
                     const IntegrationOptions& options = {}) {
    const detail::Problem problem = detail::problem_for(f, detail::Domain(variates), options.isa);
    return detail::integrate(detail::Access::state(rng), problem, options);
}

/// The mean of a formula of draws. With the plain method, its samples are those of fill().
template <class E>
Estimate expectation(Generator<E>& rng, const Formula& formula,
                     const IntegrationOptions& options = {}) {
    const detail::Problem problem = detail::problem_of(formula.detail_record(0), options);
    return detail::integrate(detail::Access::state(rng), problem, options);
}

} // namespace lanerng
