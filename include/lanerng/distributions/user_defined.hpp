// Distributions from your own functions. Their bits are as reproducible as those functions are. For
// threads the functions must be safe to call at once, and for CUDA they must be device code.
#pragma once

#include <lanerng/detail/sequence/columns.hpp>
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

/// A user's function, with its type erased. The loop is compiled with it, and so can vectorise.
struct Mapping {
    const void* function = nullptr;
    void (*apply)(const void* function, const double* from, double* to,
                  std::size_t count) = nullptr;

    template <class F> static Mapping of(const F& f) {
        return {&f, [](const void* erased, const double* from, double* to, std::size_t count) {
                    for (std::size_t i = 0; i < count; ++i) {
                        to[i] = static_cast<double>((*static_cast<const F*>(erased))(from[i]));
                    }
                }};
    }

    explicit operator bool() const { return function != nullptr; }
    void operator()(const double* from, double* to, std::size_t count) const {
        apply(function, from, to, count);
    }
};

/// A user-defined distribution and an output type, for the CPU.
struct UserRequest {
    OutputType type;
    Mapping quantile{};         ///< If there is none, `known` makes the candidates,
    Mapping proposal_density{}; ///< and `known_density` stands for this.
    Request known{};
    const ProposalDensity* known_density = nullptr;
    Mapping density{}; ///< None for an inverse transform.
    double bound = 0;
};

template <class Quantile>
UserRequest request_for(const InverseTransform<Quantile>& d, OutputType type) {
    return {type, Mapping::of(d.quantile)};
}

template <class Density, class Source>
UserRequest request_for(const AcceptReject<Density, Source>& d, OutputType type) {
    UserRequest request{.type = type, .density = Mapping::of(d.density), .bound = d.bound};
    if constexpr (is_known_proposal<Source>) {
        request.known = Request::of(d.proposal.distribution, OutputType::float64);
        request.known_density = &d.proposal.density;
    } else {
        request.quantile = Mapping::of(d.proposal.quantile);
        request.proposal_density = Mapping::of(d.proposal.density);
    }
    return request;
}

void fill(Piece& piece, const UserRequest& request, void* out, std::size_t count,
          FillOptions options);
void fill(Columns& columns, ColumnCache& cache, const UserRequest& request, void* out,
          std::size_t count, FillOptions options);

} // namespace detail
} // namespace lanerng
