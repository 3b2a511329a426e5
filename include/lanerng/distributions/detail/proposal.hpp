// The arithmetic and the checks of user-defined distributions, for the CPU and for devices.
#pragma once

#include <lanerng/distributions/detail/spec.hpp>
#include <lanerng/math/exp.hpp>

namespace lanerng::detail {

/// The density of one of the catalogue's distributions that serve as proposals.
struct ProposalDensity {
    enum class Curve : u32 { flat, exponential, bell, cauchy };

    Curve curve;
    double location;
    double scale;
    double peak; ///< Times the scale.

    template <class V> LANERNG_INLINE V operator()(V x) const {
        const V z = (x - location) / scale;
        V height = peak;
        if (curve == Curve::cauchy) {
            height = height / fma(z, z, 1.0);
        } else if (curve != Curve::flat) {
            height = height * exp(curve == Curve::bell ? z * (z * -0.5) : -abs(z));
        }
        return height / scale;
    }
};

// These throw std::invalid_argument for a bad parameter. A Normal is set to use inversion.
ProposalDensity as_proposal(const Uniform& d);
ProposalDensity as_proposal(const Exponential& d);
ProposalDensity as_proposal(Normal& d);
ProposalDensity as_proposal(const Cauchy& d);
ProposalDensity as_proposal(const Laplace& d);
void check_bound(double bound);

template <class D> struct KnownProposal {
    D distribution;
    ProposalDensity density;
};

template <class Source> inline constexpr bool is_known_proposal = false;
template <class D> inline constexpr bool is_known_proposal<KnownProposal<D>> = true;

inline constexpr u64 most_rejections = 10'000'000;

LANERNG_INLINE constexpr Shape user_shape(bool rejects) {
    return {.takes = rejects ? 2U : 1U, .rejects = rejects};
}

/// What a user's functions gave in one attempt.
struct UserAttempt {
    double u; ///< The draw that made the value.
    double value;
    double density = 0;
    double proposal_density = 0;
    double bound = 0; ///< 0 for an inverse transform.

    template <class R> [[nodiscard]] LANERNG_INLINE R roof() const {
        return R(bound) * proposal_density;
    }

    /// A tight bound may round to just below the peak.
    template <class R> [[nodiscard]] LANERNG_INLINE bool is_under_roof() const {
        return density >= 0 && R(density) <= roof<R>() * (1 + 1e-12);
    }
    template <class R> [[nodiscard]] LANERNG_INLINE bool is_accepted_by(R draw) const {
        return max(draw * roof<R>(), 0x1p-1074) <= density; // A density of 0 is never accepted.
    }
};

// These throw std::domain_error.
[[noreturn]] void throw_bad_value(const UserAttempt& attempt, OutputType type);
[[noreturn]] void throw_bad_density(const UserAttempt& attempt);
[[noreturn]] void throw_never_accepted();

} // namespace lanerng::detail
