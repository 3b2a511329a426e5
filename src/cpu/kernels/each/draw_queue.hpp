#pragma once

#include "job.hpp"

namespace lanerng::detail {

/// Takes draws in bulk, but never more than the values that are left are sure to use.
template <class T, class V> class DrawQueue {
public:
    using R = Scalar<double, V>;

    /// No value takes fewer draws than `fewest`. The buffer must outlive the queue.
    DrawQueue(const EachJob& job, Tile& buffer, DrawForm form, std::size_t fewest)
        : job_(job), buffer_(buffer.u), next_(buffer_), end_(buffer_), form_(form),
          fewest_(fewest) {}

    /// Makes sure of `wanted` draws, after which `later` more values are due.
    [[nodiscard]] LANERNG_INLINE bool hold(std::size_t wanted, std::size_t later) {
        const std::size_t held = this->held();
        if (held >= wanted) [[likely]] {
            return true;
        }
        __builtin_memmove(buffer_, next_, held * sizeof(double));
        const std::size_t more = smaller(wanted - held + later * fewest_, tile_size);
        next_ = buffer_;
        end_ = buffer_ + held + more;
        return job_.take(job_.driver, buffer_ + held, more, form_);
    }

    [[nodiscard]] LANERNG_INLINE std::size_t held() const {
        return static_cast<std::size_t>(end_ - next_);
    }
    [[nodiscard]] LANERNG_INLINE const double* front() const { return next_; }
    LANERNG_INLINE void drop(std::size_t count) { next_ += count; }

    /// Makes value i.
    template <class S> [[nodiscard]] LANERNG_INLINE bool draw(const S& sampler, std::size_t i) {
        while (hold(S::takes, job_.count - 1 - i)) {
            R u[S::takes];
            LANERNG_UNROLL
            for (R& each : u) {
                each = R::load(next_++);
            }
            const auto result = attempt(sampler, u);
            if (!S::rejects || result.accepted) {
                result.value.store(static_cast<T*>(job_.out) + i);
                return true;
            }
        }
        return false;
    }

private:
    const EachJob& job_;
    double* buffer_;
    const double* next_;
    const double* end_;
    DrawForm form_;
    std::size_t fewest_;
};

} // namespace lanerng::detail
