#include "../core/float_mode.hpp"
#include "../core/pieces.hpp"
#include "attempts.hpp"

#include <lanerng/distributions/user_defined.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>

namespace lanerng {
namespace detail {

/// Runs a UserDistribution as a Plan's sampler.
struct UserPlan {
    const UserDistribution* distribution;

    template <class T>
    static std::size_t transform(const void* sampler, const double* u, std::size_t attempts,
                                 void* out) {
        const UserDistribution& d = *sampler_at<UserPlan>(sampler).distribution;
        Tile tile;
        std::copy_n(u, attempts * d.shape_.takes, tile.u);
        const std::size_t made = d.transform_(tile.u, attempts);
        for (std::size_t i = 0; i < made; ++i) {
            if (!is_finite<T>(tile.u[i])) {
                throw std::domain_error("the quantile must be finite in " +
                                        std::string(name_of(output_type_of<T>)) + ", got " +
                                        to_text(tile.u[i]) +
                                        (d.shape_.rejects ? "" : " at u = " + to_text(u[i])));
            }
        }
        for (std::size_t i = 0; i < made; ++i) {
            const auto value = static_cast<T>(tile.u[i]);
            std::memcpy(static_cast<T*>(out) + i, &value, sizeof value);
        }
        return made;
    }

    [[nodiscard]] Plan plan(OutputType type) const {
        Plan result{distribution->shape_,
                    size_of(type),
                    false,
                    is_narrow(type) ? transform<float> : transform<double>,
                    nullptr,
                    {}};
        std::memcpy(result.sampler, this, sizeof *this);
        return result;
    }
};

void fill(Piece& piece, const UserDistribution& distribution, OutputType type, void* out,
          std::size_t count, FillOptions options) {
    constexpr std::size_t most_rejections = 10'000'000;
    const StandardFloatMode mode;
    const Plan plan = UserPlan{&distribution}.plan(type);
    const AttemptRunner runner{kernels_for(options.isa), plan, false};
    std::size_t rejected = 0;
    const auto run = [&](AnyEngine& engine, std::size_t attempts, std::size_t index) {
        std::size_t made = 0;
        for (std::size_t part = 0; attempts != 0; attempts -= part) {
            part = std::min(attempts, most_rejections / 2);
            const std::size_t more = runner.run_on_threads(
                engine, part, static_cast<char*>(out) + (index + made) * plan.value_size,
                options.threads);
            made += more;
            rejected = more == 0 ? rejected + part : 0;
            if (rejected >= most_rejections) {
                throw std::domain_error(
                    "accept_reject: none of ten million attempts was accepted; the density is 0 "
                    "where the proposal lies, or the bound is far too high");
            }
        }
        return made;
    };
    piece.cursor = fill_in_bulk(
        piece, plan.shape, count, [](Cursor&, std::size_t) { return false; }, run);
}

namespace {

constexpr std::size_t batch_size = tile_size / 2;

/// Candidates from the SIMD kernel of a distribution, whose density at x is density(x).
template <class D, class Density> auto batch_of(const D& d, Density density) {
    const StandardFloatMode mode;
    Plan plan{};
    kernels_for(Isa::automatic)
        .entry(Request::of(d, OutputType::float64))
        .plan(&d, {EngineKind::mrg32k3a, OutputType::float64}, plan);
    return [plan, density](double* u, double* densities, std::size_t count) {
        pad(u + count, grain);
        plan.transform(plan.sampler, u, count, u);
        std::transform(u, u + count, densities, density);
    };
}

double exponential(double x) { return exp(Scalar<double, UserPlan>(x)).value; }

void require_spread(const char* name, const char* parameter, double spread) {
    if (spread == 0) {
        throw_fault(name, fault(parameter, "above 0 for a proposal", spread));
    }
}

} // namespace
} // namespace detail

using detail::batch_of;
using detail::exponential;

Proposal::Proposal(const Uniform& distribution)
    : batch_(batch_of(distribution, [d = distribution](double) { return 1 / (d.high - d.low); })) {
    detail::require_spread("uniform", "high - low", distribution.high - distribution.low);
}

Proposal::Proposal(const Exponential& distribution)
    : batch_(batch_of(distribution,
                      [d = distribution](double x) { return exponential(-x / d.mean) / d.mean; })) {
}

Proposal::Proposal(const Normal& distribution)
    : batch_(batch_of(Normal{distribution.mean, distribution.stddev, NormalMethod::inversion},
                      [d = distribution](double x) {
                          const double z = (x - d.mean) / d.stddev;
                          return exponential(-z * z / 2 - detail::ln_root_two_pi) / d.stddev;
                      })) {
    detail::require_spread("normal", "stddev", distribution.stddev);
}

Proposal::Proposal(const Cauchy& distribution)
    : batch_(batch_of(distribution, [d = distribution](double x) {
          const double z = (x - d.location) / d.scale;
          return std::numbers::inv_pi / (d.scale * (1 + z * z));
      })) {}

Proposal::Proposal(const Laplace& distribution)
    : batch_(batch_of(distribution, [d = distribution](double x) {
          return exponential(-std::abs(x - d.location) / d.scale) / (2 * d.scale);
      })) {}

Proposal::Proposal(const Function& quantile, const Function& density)
    : batch_([=](double* u, double* densities, std::size_t count) {
          std::transform(u, u + count, u, std::cref(quantile));
          std::transform(u, u + count, densities, std::cref(density));
      }) {}

UserDistribution accept_reject(Proposal::Function density, Proposal proposal, double bound) {
    using namespace detail;
    if (!(bound > 0 && is_finite(bound))) {
        throw_fault("accept_reject", fault("bound", "positive and finite", bound));
    }
    return {{.takes = 2, .rejects = true},
            [density = std::move(density), batch = std::move(proposal.batch_),
             bound](double* u, std::size_t attempts) {
                double y[batch_size + grain];
                double g[batch_size];
                for (std::size_t i = 0; i < attempts; ++i) {
                    y[i] = u[2 * i + 1];
                }
                batch(y, g, attempts);
                std::size_t made = 0;
                for (std::size_t i = 0; i < attempts; ++i) {
                    const double f = density(y[i]);
                    const double roof = bound * g[i];
                    if (!(f >= 0 &&
                          f <= roof * (1 + 1e-12))) { // A tight bound may round below the peak.
                        throw std::domain_error(
                            "accept_reject: at " + to_text(y[i]) + " the density is " + to_text(f) +
                            (f > roof ? ", so the bound must be at least " + to_text(f / g[i]) +
                                            ", got " + to_text(bound)
                                      : " and the proposal's is " + to_text(g[i]) +
                                            "; both must be numbers, and not negative"));
                    }
                    const bool accepted = f > 0 && u[2 * i] * roof <= f;
                    u[made] = y[i];
                    made += accepted ? 1 : 0;
                }
                return made;
            }};
}

} // namespace lanerng
