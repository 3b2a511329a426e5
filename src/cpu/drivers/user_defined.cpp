// Runs a user's functions as the sampler of a Plan.
#include "attempts.hpp"
#include "core/float_mode.hpp"
#include "core/names.hpp"
#include "core/rows.hpp"
#include "sobol_walker.hpp"

#include <lanerng/detail/sequence/user_request.hpp>

#include <algorithm>
#include <cstring>

namespace lanerng::detail {
namespace {

class UserSampler {
public:
    UserSampler(const Kernels& kernels, const UserRequest& request)
        : kernels_(kernels), request_(request) {
        if (!request.quantile) {
            known_ = kernels.plan(request.known, plain_uniforms());
        }
    }

    /// It refers to this sampler.
    [[nodiscard]] Plan plan() const {
        Plan result{};
        result.shape = user_shape(static_cast<bool>(request_.density));
        result.value_size = size_of(request_.type);
        result.transform = is_narrow(request_.type) ? transform<float> : transform<double>;
        const Reference self{this};
        std::memcpy(result.sampler, &self, sizeof self);
        return result;
    }

private:
    struct Reference {
        const UserSampler* sampler;
    };
    using R = Scalar<double, Reference>;
    static constexpr std::size_t batch = 8 * pack_multiple;

    template <class T>
    static std::size_t transform(const void* bytes, const double* u, std::size_t attempts,
                                 void* out) {
        const UserSampler& self = *sampler_at<Reference>(bytes).sampler;
        std::size_t made = 0;
        for (std::size_t done = 0; done < attempts; done += batch) {
            const std::size_t count = std::min(batch, attempts - done);
            T values[batch];
            const std::size_t more = self.request_.density
                                         ? self.accept(u + 2 * done, count, values)
                                         : self.invert(u + done, count, values);
            std::memcpy(static_cast<T*>(out) + made, values, more * sizeof(T));
            made += more;
        }
        return made;
    }

    template <class T> std::size_t invert(const double* u, std::size_t count, T* out) const {
        double x[batch];
        request_.quantile(u, x, count);
        for (std::size_t i = 0; i < count; ++i) {
            if (!is_finite<T>(x[i])) {
                throw_bad_value({u[i], x[i]}, request_.type);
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
        request_.density(y, f, count);
        std::size_t made = 0;
        for (std::size_t i = 0; i < count; ++i) {
            const UserAttempt attempt{u[2 * i + 1], y[i], f[i], g[i], request_.bound};
            if (!attempt.is_under_roof<R>()) {
                throw_bad_density(attempt);
            }
            const bool accepted = attempt.is_accepted_by(R(u[2 * i]));
            if (!is_finite<T>(y[i]) && accepted) {
                throw_bad_value(attempt, request_.type);
            }
            out[made] = static_cast<T>(y[i]);
            made += static_cast<std::size_t>(accepted);
        }
        return made;
    }

    /// Replaces the draws by candidates, and writes the proposal's densities there.
    void propose(double* y, double* densities, std::size_t count) const {
        if (request_.quantile) {
            request_.quantile(y, y, count);
            request_.proposal_density(y, densities, count);
            return;
        }
        pad(y + count, pack_multiple);
        known_.transform(known_.sampler, y, count, y);
        kernels_.densities(*request_.known_density, y, count, densities);
    }

    const Kernels& kernels_;
    const UserRequest& request_;
    Plan known_{};
};

} // namespace

void fill(Piece& piece, const UserRequest& request, void* out, std::size_t count,
          FillOptions options) {
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    const UserSampler sampler(kernels, request);
    const Plan plan = sampler.plan();
    const AttemptRunner runner{kernels, plan, false};
    std::size_t rejected = 0;
    const auto run = [&](AnyEngine& engine, std::size_t attempts, std::size_t index) {
        std::size_t made = 0;
        for (std::size_t part = 0; attempts != 0; attempts -= part) {
            part = std::min<std::size_t>(attempts, most_rejections / 2);
            const std::size_t more = runner.run_on_threads(
                engine.ref(), part, static_cast<char*>(out) + (index + made) * plan.value_size,
                options.threads);
            made += more;
            rejected = more == 0 ? rejected + part : 0;
            if (rejected >= most_rejections) {
                throw_never_accepted();
            }
        }
        return made;
    };
    piece.cursor = fill_in_bulk(
        piece, plan.shape, count, [](Cursor&, std::size_t) { return false; }, run);
}

void fill(SobolState& state, const UserRequest& request, void* out, std::size_t count,
          FillOptions options) {
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    const UserSampler sampler(kernels, request);
    const Plan plan = sampler.plan();
    fill_sobol(state, draws_for(state, plan.shape, count), kernels, plan, out, count,
               options.threads);
}

void fill(Columns& columns, ColumnCache& cache, const UserRequest& request, void* out,
          std::size_t count, FillOptions options) {
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    const UserSampler sampler(kernels, request);
    const Plan plan = sampler.plan();
    require_fixed_rate("accept_reject", plan.shape);
    fill_columns(columns, cache, kernels, plan, out, count, options.threads);
}

} // namespace lanerng::detail
