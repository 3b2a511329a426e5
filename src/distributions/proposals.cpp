#include "names.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/distributions/cauchy.hpp>
#include <lanerng/distributions/detail/proposal.hpp>
#include <lanerng/distributions/exponential.hpp>
#include <lanerng/distributions/laplace.hpp>
#include <lanerng/distributions/normal.hpp>
#include <lanerng/distributions/uniform.hpp>

#include <numbers>
#include <stdexcept>

namespace lanerng::detail {
namespace {

using Curve = ProposalDensity::Curve;

template <class D>
ProposalDensity checked(const D& d, const char* spread, const ProposalDensity& density) {
    shape_of(Request::of(d, OutputType::float64), plain_uniforms());
    if (density.scale == 0) {
        throw_fault(Spec<D>::name, fault(spread, "above 0 for a proposal", density.scale));
    }
    return density;
}

} // namespace

ProposalDensity as_proposal(const Uniform& d) {
    const StandardFloatMode mode;
    return checked(d, "high - low", {Curve::flat, d.low, d.high - d.low, 1});
}

ProposalDensity as_proposal(const Exponential& d) {
    return checked(d, "mean", {Curve::exponential, 0, d.mean, 1});
}

ProposalDensity as_proposal(Normal& d) {
    d.method = NormalMethod::inversion;
    constexpr double peak = std::numbers::inv_sqrtpi / std::numbers::sqrt2;
    return checked(d, "stddev", {Curve::bell, d.mean, d.stddev, peak});
}

ProposalDensity as_proposal(const Cauchy& d) {
    return checked(d, "scale", {Curve::cauchy, d.location, d.scale, std::numbers::inv_pi});
}

ProposalDensity as_proposal(const Laplace& d) {
    return checked(d, "scale", {Curve::exponential, d.location, d.scale, 0.5});
}

void check_bound(double bound) {
    if (!(bound > 0 && is_finite(bound))) {
        throw_fault("accept_reject", fault("bound", "positive and finite", bound));
    }
}

void throw_bad_value(const UserAttempt& attempt, OutputType type) {
    throw std::domain_error("the quantile must be finite in " + std::string(name_of(type)) +
                            ", got " + to_text(attempt.value) + " at u = " + to_text(attempt.u));
}

void throw_bad_density(const UserAttempt& attempt) {
    const double f = attempt.density;
    const double g = attempt.proposal_density;
    throw std::domain_error("accept_reject: at " + to_text(attempt.value) + " the density is " +
                            to_text(f) +
                            (f > 0 && g >= 0 ? ", so the bound must be at least " + to_text(f / g) +
                                                   ", got " + to_text(attempt.bound)
                                             : " and the proposal's is " + to_text(g) +
                                                   "; both must be numbers, and not negative"));
}

void throw_never_accepted() {
    throw std::domain_error(
        "accept_reject: none of ten million attempts was accepted; the density is 0 "
        "where the proposal lies, or the bound is far too high");
}

} // namespace lanerng::detail
