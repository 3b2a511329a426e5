// Runs a user's functions as the sampler of a Plan.
#include "attempts.hpp"

#include <lanerng/detail/sequence/user_request.hpp>

#include <algorithm>
#include <cstring>

namespace lanerng::detail {
namespace {

class UserSampler {
public:
    UserSampler() = default;
    UserSampler(const Kernels& kernels, const UserRequest& request)
        : kernels_(&kernels), request_(&request) {}

    template <class T>
    static std::size_t transform(const void* bytes, const void* inputs, std::size_t attempts,
                                 void* out, u32* /*accepted*/) {
        const auto self = sampler_at<UserSampler>(bytes);
        const auto* const u = static_cast<const double*>(inputs);
        std::size_t made = 0;
        for (std::size_t done = 0; done < attempts; done += batch) {
            const std::size_t count = std::min(batch, attempts - done);
            T values[batch];
            const std::size_t more = self.request_->density
                                         ? self.accept(u + 2 * done, count, values)
                                         : self.invert(u + done, count, values);
            std::memcpy(static_cast<T*>(out) + made, values, more * sizeof(T));
            made += more;
        }
        return made;
    }

private:
    using R = Scalar<double, UserSampler>;
    static constexpr std::size_t batch = 8 * pack_multiple;

    template <class T> std::size_t invert(const double* u, std::size_t count, T* out) const {
        double x[batch];
        request_->quantile(u, x, count);
        for (std::size_t i = 0; i < count; ++i) {
            if (!is_finite<T>(x[i])) {
                throw_bad_value({u[i], x[i]}, request_->type);
            }
            out[i] = static_cast<T>(x[i]);
        }
        return count;
    }

    template <class T> std::size_t accept(const double* u, std::size_t count, T* out) const {
        double y[batch + pack_multiple];
        double f[batch];
        double g[batch];
        for (std::size_t i = 0; i < count; ++i) {
            y[i] = u[2 * i + 1];
        }
        propose(y, g, count);
        request_->density(y, f, count);
        std::size_t made = 0;
        for (std::size_t i = 0; i < count; ++i) {
            const UserAttempt attempt{u[2 * i + 1], y[i], f[i], g[i], request_->bound};
            if (!attempt.is_under_roof<R>()) {
                throw_bad_density(attempt);
            }
            const bool accepted = attempt.is_accepted_by(R(u[2 * i]));
            if (!is_finite<T>(y[i]) && accepted) {
                throw_bad_value(attempt, request_->type);
            }
            out[made] = static_cast<T>(y[i]);
            made += static_cast<std::size_t>(accepted);
        }
        return made;
    }

    /// Replaces the draws by candidates, and writes the proposal's densities there.
    void propose(double* y, double* densities, std::size_t count) const {
        if (request_->quantile) {
            request_->quantile(y, y, count);
            request_->proposal_density(y, densities, count);
            return;
        }
        pad(y + count, pack_multiple);
        kernels_->plan(request_->known, plain_uniforms()).run_in_place(y, count);
        kernels_->densities(*request_->known_density, y, count, densities);
    }

    const Kernels* kernels_;
    const UserRequest* request_;
};

} // namespace

Plan plan_users(const Kernels& kernels, Request request) {
    const auto& functions = UserFunctions::of<UserRequest>(request);
    const UserSampler sampler(kernels, functions);
    Plan plan{};
    plan.shape = functions.shape;
    plan.value_size = size_of(request.type);
    plan.transform =
        is_narrow(request.type) ? UserSampler::transform<float> : UserSampler::transform<double>;
    std::memcpy(plan.sampler, &sampler, sizeof sampler);
    return plan;
}

} // namespace lanerng::detail
