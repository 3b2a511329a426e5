// Distributions from your own functions. Their bits are as reproducible as those functions are. For
// threads the functions must be safe to call at once, and for CUDA they must be device code.
#pragma once

#include <lanerng/distributions/detail/proposal.hpp>

namespace lanerng {

template <class Quantile> struct InverseTransform { Quantile quantile; };

/// quantile(u), for one draw u. A value that is NaN or does not fit the output throws
/// std::domain_error.
template <class Quantile>
LANERNG_HOST_DEVICE InverseTransform<Quantile> inverse_transform(Quantile quantile) {
    return {static_cast<Quantile&&>(quantile)};
}

/// A source of candidates for accept_reject. Its density must be that of its quantile.
template <class Quantile, class Density> struct Proposal {
    Quantile quantile;
    Density density;
};
template <class Quantile, class Density> Proposal(Quantile, Density) -> Proposal<Quantile, Density>;

template <class Density, class Source> struct AcceptReject {
    Density density;
    Source proposal;
    double bound;
};

/// Values in proportion to `density`, which need not integrate to 1. An attempt draws u, and then a
/// candidate y, and is accepted if u bound g(y) <= density(y), where g is the proposal's density.
///
/// The proposal is a Uniform, Exponential, Normal (by inversion), Cauchy, Laplace or Proposal. Bad
/// parameters throw std::invalid_argument here. Drawing throws std::domain_error if the density at
/// a candidate is above bound g(y), negative or NaN, or if ten million attempts in a row are
/// rejected.
template <class Density, class Source>
auto accept_reject(Density density, Source proposal, double bound) {
    detail::check_bound(bound);
    if constexpr (detail::Distribution<Source>) {
        const detail::ProposalDensity known = detail::as_proposal(proposal);
        return AcceptReject<Density, detail::KnownProposal<Source>>{
            std::move(density), {proposal, known}, bound};
    } else {
        return AcceptReject<Density, Source>{std::move(density), std::move(proposal), bound};
    }
}

namespace detail {

template <class Quantile> struct Spec<InverseTransform<Quantile>> {
    using Value = double;
    static constexpr bool rejects_by_user = false;
};
template <class Density, class Source> struct Spec<AcceptReject<Density, Source>> {
    using Value = double;
    static constexpr bool rejects_by_user = true;
};

template <class D>
concept UserDefined = requires {
    Spec<D>::rejects_by_user;
};

} // namespace detail
} // namespace lanerng
