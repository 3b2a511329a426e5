// Distributions from your own functions. They run on the CPU, with SIMD draws, and on threads if
// your functions allow that. Their bits are as reproducible as those functions are.
#pragma once

#include <lanerng/detail/request.hpp>

#include <functional>

namespace lanerng {

namespace detail {
struct UserPlan;
}

/// What inverse_transform and accept_reject return. Its values are double or float.
class UserDistribution {
public:
    /// Turns the draws of `attempts` attempts into values, over them, and returns how many.
    using Transform = std::function<std::size_t(double* u, std::size_t attempts)>;

    UserDistribution(detail::Shape shape, Transform transform)
        : shape_(shape), transform_(std::move(transform)) {}

private:
    friend detail::UserPlan;
    detail::Shape shape_;
    Transform transform_;
};

/// quantile(u), for one draw u. A value that is NaN or does not fit the output throws
/// std::domain_error.
template <class Quantile> UserDistribution inverse_transform(Quantile quantile) {
    return {{}, [quantile](double* u, std::size_t count) {
                for (std::size_t i = 0; i < count; ++i) {
                    u[i] = static_cast<double>(quantile(u[i]));
                }
                return count;
            }};
}

/// Where accept_reject gets its candidates: a distribution with a quantile and a known density.
class Proposal {
public:
    using Function = std::function<double(double)>;

    // These throw std::invalid_argument for bad parameters. A Normal uses inversion.
    Proposal(const Uniform& distribution);
    Proposal(const Exponential& distribution);
    Proposal(const Normal& distribution);
    Proposal(const Cauchy& distribution);
    Proposal(const Laplace& distribution);
    Proposal(const Function& quantile, const Function& density);

private:
    /// Replaces `count` draws by candidates, and writes their densities.
    using Batch = std::function<void(double* u, double* density, std::size_t count)>;

    friend UserDistribution accept_reject(Function density, Proposal proposal, double bound);
    Batch batch_;
};

/// Values in proportion to `density`, which need not integrate to 1. An attempt draws u, and then a
/// candidate y, and is accepted if u bound g(y) <= density(y), where g is the proposal's density.
///
/// Drawing throws std::domain_error if the density at a candidate is above bound g(y), negative or
/// NaN, or if ten million attempts in a row are rejected.
UserDistribution accept_reject(Proposal::Function density, Proposal proposal, double bound);

namespace detail {

void fill(Piece& piece, const UserDistribution& distribution, OutputType type, void* out,
          std::size_t count, FillOptions options);

} // namespace detail
} // namespace lanerng
