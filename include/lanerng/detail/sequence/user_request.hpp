// Passes a distribution made from a user's functions into the compiled library.
#pragma once

#include <lanerng/detail/sequence/columns.hpp>
#include <lanerng/distributions/user_defined.hpp>

namespace lanerng::detail {

/// A user's function, with its type erased. The loop is compiled with it, and so can vectorise.
struct Mapping {
    const void* function = nullptr;
    void (*apply)(const void* function, const double* from, double* to,
                  std::size_t count) = nullptr;
    std::shared_ptr<const void> owner = nullptr; ///< Of a Formula's recording.

    template <class F> static Mapping of(const F& f) {
        if constexpr (requires { f.detail_mapping(); }) {
            return f.detail_mapping();
        } else {
            return {&f, [](const void* erased, const double* from, double* to, std::size_t count) {
                        for (std::size_t i = 0; i < count; ++i) {
                            to[i] = static_cast<double>((*static_cast<const F*>(erased))(from[i]));
                        }
                    }};
        }
    }

    explicit operator bool() const { return function != nullptr; }
    void operator()(const double* from, double* to, std::size_t count) const {
        apply(function, from, to, count);
    }
};

/// A user-defined distribution and an output type, for the CPU.
struct UserRequest : UserFunctions {
    // The proposal is either the user's two functions, or else the catalogue's distribution
    // `known` with its density.
    Mapping quantile{};
    Mapping proposal_density{};
    Request known{};
    const ProposalDensity* known_density = nullptr;
    Mapping density{}; ///< None for an inverse transform.
    double bound = 0;
};

template <class Quantile>
UserRequest request_for(const InverseTransform<Quantile>& d, OutputType type) {
    return {{type, user_shape(false)}, Mapping::of(d.quantile)};
}

template <class Density, class Source>
UserRequest request_for(const AcceptReject<Density, Source>& d, OutputType type) {
    UserRequest request{{type, user_shape(true)}};
    request.density = Mapping::of(d.density);
    request.bound = d.bound;
    if constexpr (is_known_proposal<Source>) {
        request.known = Request::of(d.proposal.distribution, OutputType::float64);
        request.known_density = &d.proposal.density;
    } else {
        request.quantile = Mapping::of(d.proposal.quantile);
        request.proposal_density = Mapping::of(d.proposal.density);
    }
    return request;
}

template <class Holder>
void fill(PieceOn<Holder>& piece, const UserRequest& request, void* out, std::size_t count,
          FillOptions options) {
    LentPiece loan(piece);
    fill(*loan, Request(request), out, count, options);
    loan.require_unused("a distribution's function");
}

} // namespace lanerng::detail
