// Integration over an MPI communicator, with the bits of one process. Link lanerng::mpi.
//
// Every rank calls with the same generator, domain and options, though `threads` may differ, and
// every rank gets the result. If the integrand throws, that rank gets its exception and the others
// std::runtime_error. Any rank's progress callback may cancel; it must not throw.
#pragma once

#include <lanerng/integrate.hpp>

#include <mpi.h>

namespace lanerng {

namespace detail {
Estimate integrate(MPI_Comm communicator, Loan&& loan, const Problem& problem,
                   const IntegrationOptions& options);
}

namespace mpi {

template <class E, detail::IntegrandFunction F>
Estimate integrate(MPI_Comm communicator, Generator<E>& rng, F&& f, const Box& box,
                   const IntegrationOptions& options = {}) {
    const detail::Problem problem = detail::problem_for(f, detail::Domain(box), options.isa);
    return detail::integrate(communicator, detail::Access::state(rng), problem, options);
}

template <class E, detail::IntegrandFunction F>
Estimate expectation(MPI_Comm communicator, Generator<E>& rng, F&& f,
                     const detail::VariatesFor<F>& variates,
                     const IntegrationOptions& options = {}) {
    const detail::Problem problem = detail::problem_for(f, detail::Domain(variates), options.isa);
    return detail::integrate(communicator, detail::Access::state(rng), problem, options);
}

template <class E>
Estimate expectation(MPI_Comm communicator, Generator<E>& rng, const Formula& formula,
                     const IntegrationOptions& options = {}) {
    const detail::Problem problem = detail::problem_of(formula.detail_record(0), options);
    return detail::integrate(communicator, detail::Access::state(rng), problem, options);
}

} // namespace mpi
} // namespace lanerng
