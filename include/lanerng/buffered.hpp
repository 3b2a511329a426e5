#pragma once

#include <lanerng/generator.hpp>

namespace lanerng {

/// One value at a time, at nearly the speed of a fill. It gives exactly the values that
/// Generator::fill would, in order, and fails at the value where that would.
///
///     lanerng::Buffered wait{rng.stream(1), lanerng::Exponential{.mean = 2}};
///     double t = wait();
///
/// It owns its generator, so it takes only a temporary, or one from std::move.
template <detail::Engine E, detail::AnyDistribution D,
          detail::OutputOf<D> T = typename detail::Spec<D>::Value>
class Buffered {
    static_assert(!detail::VectorDistribution<D>, "Buffered gives single numbers, and not vectors");

public:
    using result_type = T;

    /// Throws std::invalid_argument for a bad parameter.
    Buffered(Generator<E>&& rng, D distribution) // NOLINT(*-rvalue-reference-param-not-moved)
        : before_(rng), after_(rng), distribution_(std::move(distribution)) {
        after_.fill(values_, distribution_);
        detail::Access::give_rest(rng);
    }
    LANERNG_REFUSED("a Buffered owns its generator, or two would give the same numbers: pass "
                    "rng.stream(k) or std::move(rng)")
    Buffered(const Generator<E>& rng, D distribution);

    T operator()() {
        if (taken_ >= values_.size()) [[unlikely]] {
            refill();
        }
        return values_[taken_++];
    }

    /// The generator as it stands just after the last value that was handed out. It draws the
    /// buffer's values again to find that place, which takes some microseconds.
    [[nodiscard]] Generator<E> generator() const {
        Generator<E> rng = before_;
        std::vector<T> again(taken_);
        rng.fill(again, distribution_);
        return rng;
    }

private:
    /// The buffer starts small, so that a few values cost little, and stays within the L1 cache.
    static constexpr std::size_t fewest = 36;
    static constexpr std::size_t most = 1152;

    /// A fill may fail, as at the end of a segment. The caller must still get the values before the
    /// failure, so this tries shorter fills until one value alone fails.
    [[gnu::noinline]] void refill() {
        std::size_t count = detail::smaller(detail::larger(2 * values_.size(), fewest), most);
        before_ = after_;
        taken_ = 0;
        for (;; count /= 2) {
            try {
                values_.resize(count);
                after_.fill(values_, distribution_);
                return;
            } catch (...) {
                values_.clear();
                if (count == 1) {
                    throw;
                }
            }
        }
    }

    Generator<E> before_; ///< Where the buffer's values start.
    Generator<E> after_;
    D distribution_;
    std::vector<T> values_;
    std::size_t taken_ = 0;
};

} // namespace lanerng
