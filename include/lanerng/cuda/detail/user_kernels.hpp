// Kernels of user-defined distributions. They are compiled with the user's functions.
#pragma once

#include <lanerng/cuda/detail/device_call.hpp>
#include <lanerng/cuda/detail/kernel_status.hpp>
#include <lanerng/cuda/detail/kernels.hpp>
#include <lanerng/distributions/user_defined.hpp>

namespace lanerng::detail {

template <class Quantile>
inline constexpr bool holds_function_pointer<InverseTransform<Quantile>> =
    holds_function_pointer<Quantile>;
template <class Quantile, class Density>
inline constexpr bool holds_function_pointer<Proposal<Quantile, Density>> =
    holds_function_pointer<Quantile> || holds_function_pointer<Density>;
template <class Density, class Source>
inline constexpr bool holds_function_pointer<AcceptReject<Density, Source>> =
    holds_function_pointer<Density> || holds_function_pointer<Source>;

/// A faulty attempt is reported, and then passes for an accepted NaN, so that every loop ends.
template <class T, class D>
struct UserKernelSampler
    : Sampler<T, user_shape(Spec<D>::rejects_by_user).takes, Spec<D>::rejects_by_user> {
    D d;
    KernelStatus* status;

    template <class R> LANERNG_INLINE As<T, R> operator()(R u) const {
        return checked<R>({u.value, call_user(d.quantile, u.value)});
    }

    template <class R> LANERNG_INLINE Attempt<As<T, R>, R> operator()(R u1, R u2) const {
        UserAttempt tried{u2.value, 0};
        if constexpr (is_known_proposal<decltype(d.proposal)>) {
            tried.value = value_at(d.proposal.distribution, u2).value;
            tried.proposal_density = d.proposal.density(R(tried.value)).value;
        } else {
            tried.value = call_user(d.proposal.quantile, u2.value);
            tried.proposal_density = call_user(d.proposal.density, tried.value);
        }
        tried.density = call_user(d.density, tried.value);
        tried.bound = d.bound;
        if (!tried.is_under_roof<R>()) {
            return {failed(KernelStatus::bad_density, tried), true};
        }
        if (!tried.is_accepted_by(u1)) {
            return {T{0}, false};
        }
        return {checked<R>(tried), true};
    }

private:
    template <class R>
    [[nodiscard]] LANERNG_INLINE As<T, R> checked(const UserAttempt& tried) const {
        return is_finite<T>(tried.value) ? to_real<T>(R(tried.value)).value
                                         : failed(KernelStatus::bad_value, tried);
    }

    [[nodiscard]] LANERNG_INLINE T failed(KernelStatus::Code code, const UserAttempt& tried) const {
        status->report(code, output_type_of<T>, tried);
        return failed_value<T>();
    }
};

/// A user-defined distribution and an output type, for a device.
struct UserKernels : UserFunctions {
    Launches kernels;
    std::shared_ptr<void> sampler;
    KernelStatus** status; ///< The sampler's, for the driver to set.

    template <class T, class Launcher, UserDefined D> static UserKernels of(const D& d) {
        using S = UserKernelSampler<T, D>;
        const auto own = std::make_shared<S>(S{{}, d, nullptr});
        return {{output_type_of<T>, user_shape(S::rejects)},
                basic_kernels<Launcher, S>(),
                own,
                &own->status};
    }
};

} // namespace lanerng::detail
