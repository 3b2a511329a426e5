#pragma once

#include "job.hpp"

namespace lanerng::detail {

/// Takes inputs in bulk, but never more than the values that are left are sure to use.
template <Input In, class V> class InputQueue {
public:
    using X = InputType<In>;

    /// No value reads fewer inputs than `fewest`. The buffer must outlive the queue.
    InputQueue(const EachJob& job, Tile& buffer, std::size_t fewest)
        : job_(job), buffer_(buffer.as<X>()), next_(buffer_), end_(buffer_), fewest_(fewest) {}

    /// Makes sure of `wanted` inputs, after which `later` more values are due.
    [[nodiscard]] LANERNG_INLINE bool hold(std::size_t wanted, std::size_t later) {
        const std::size_t held = this->held();
        if (held >= wanted) [[likely]] {
            return true;
        }
        __builtin_memmove(buffer_, next_, held * sizeof(X));
        const std::size_t more = smaller(wanted - held + later * fewest_, tile_size);
        next_ = buffer_;
        end_ = buffer_ + held + more;
        return job_.take(job_.driver, buffer_ + held, more, In);
    }

    [[nodiscard]] LANERNG_INLINE std::size_t held() const {
        return static_cast<std::size_t>(end_ - next_);
    }
    [[nodiscard]] LANERNG_INLINE const X* front() const { return next_; }
    LANERNG_INLINE void drop(std::size_t count) { next_ += count; }

    /// Makes value i.
    template <class S> [[nodiscard]] LANERNG_INLINE bool draw(const S& sampler, std::size_t i) {
        while (hold(S::takes, job_.count - 1 - i)) {
            Scalar<X, V> u[S::takes];
            LANERNG_UNROLL
            for (auto& each : u) {
                each = *next_++;
            }
            const auto result = attempt(sampler, u);
            if (!S::rejects || result.accepted) {
                result.value.store(static_cast<typename S::Value*>(job_.out) + i);
                return true;
            }
        }
        return false;
    }

private:
    const EachJob& job_;
    X* buffer_;
    const X* next_;
    const X* end_;
    std::size_t fewest_;
};

} // namespace lanerng::detail
