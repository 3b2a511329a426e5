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
Estimate integrate(MPI_Comm communicator, Loan&& loan, Integrand f, const Domain& domain,
                   const IntegrationOptions& options);
}

namespace mpi {

template <class E, detail::IntegrandFunction F>
Estimate integrate(MPI_Comm communicator, Generator<E>& rng, F&& f, const Box& box,
                   const IntegrationOptions& options = {}) {
    return detail::integrate(communicator, detail::Access::state(rng), detail::erase_integrand(f),
                             detail::Domain(box), options);
}

template <class E, detail::IntegrandFunction F>
Estimate expectation(MPI_Comm communicator, Generator<E>& rng, F&& f,
                     const std::vector<Variate>& variates, const IntegrationOptions& options = {}) {
    return detail::integrate(communicator, detail::Access::state(rng), detail::erase_integrand(f),
                             detail::Domain(variates), options);
}

} // namespace mpi
} // namespace lanerng
