// The kernel whose threads each plan a sampler of their own, by the distribution's own plan(). All
// that does not depend on the distribution stays out of line, which keeps the build short.
#pragma once

#include "cuda/jobs.hpp"

namespace lanerng::detail {

/// A thread's parameters and draws. R is one lane of double.
template <class R> class EachLane {
public:
    LANERNG_OUT_OF_LINE EachLane(const EachJob& job, u64 lane) : job_(job), index_(lane) {
        if (job.places != nullptr) {
            taken_ = job.places[lane] % (1U << IdBatch::pair_shift);
            open_ = static_cast<PairKind>(job.places[lane] >> IdBatch::pair_shift);
        } else {
            const auto pair = static_cast<PairKind>(job.cost >> Report::pair_shift);
            const u32 pair_shift = pair == PairKind::none ? 0 : 1;
            const u32 value = static_cast<u32>(lane) + job.open;
            taken_ = ((value + pair_shift) >> pair_shift) * (job.cost % (1U << Report::pair_shift));
            open_ = (value & pair_shift) != 0 ? pair : PairKind::none;
        }
        if (job.ids != nullptr) {
            high_ = job.ids[lane];
            low_ = job.address.block + (job.lows == nullptr ? 0 : job.lows[lane]);
        }
    }

    /// Sets the words of the next value's distribution. False if one is not whole where it must be.
    LANERNG_OUT_OF_LINE bool read(u64* words, u32 count) const {
        LANERNG_DO_NOT_UNROLL
        for (u32 k = 0; k < count; ++k) {
            words[k] = job_.words[k];
        }
        LANERNG_DO_NOT_UNROLL
        for (u32 k = 0; k < job_.column_count; ++k) {
            const EachJob::Column& column = job_.columns[k];
            u64 bits = column.numbers.bits_at(job_.first + index_);
            if (!column.is_whole) {
                bits = to_bits(column.numbers.real_of<R>(bits)).value;
            } else if (!column.numbers.make_whole<R>(bits)) {
                return false;
            }
            words[column.word] = bits;
        }
        return true;
    }

    /// The bits of the sampler's next value, if the job wants one and can have it.
    template <class S> LANERNG_INLINE u64 draw(const S& sampler, DrawTraits draws) {
        constexpr bool is_quantile =
            S::takes == 1 && !S::rejects && S::is_rising && S::input != Input::digit;
        typename S::Value values[S::gives] = {};
        // Only an address runs a sampler that rejects. Saying so lets the compiler drop those that
        // are for other engines.
        const bool is_keyed = draws.offers_words() && draws.is_halved() && !draws.is_coarse &&
                              !draws.has_coarse_pairs;
        if (!begin(S::takes, S::input, S::pair, S::rejects, is_quantile) ||
            S::input == Input::digit || (S::rejects && !is_keyed)) {
            return 0;
        }
        while (!write_next_attempt<R>(*this, sampler, values) && taken_ <= Address::draws) {
        }
        const auto value =
            S::gives == 2 && open_ == PairKind::none ? values[S::gives - 1] : *values;
        return bit_cast<UnsignedLike<typename S::Value>>(value);
    }

    /// Stores a value, and moves to the next row. False if there is no more to do.
    LANERNG_OUT_OF_LINE bool finish(u64 bits, bool is_good) {
        if (!is_good || is_refused_ || (job_.ids != nullptr && taken_ > Address::draws)) {
            job_.report->fail(job_.reported_first + index_);
            return false;
        }
        if (job_.work == EachJob::Work::survey) {
            return false;
        }
        if (job_.gives_doubles) {
            static_cast<double*>(job_.out)[index_] = static_cast<double>(static_cast<i64>(bits));
        } else if (is_narrow(job_.target.type)) {
            static_cast<u32*>(job_.out)[index_] = static_cast<u32>(bits);
        } else {
            static_cast<u64*>(job_.out)[index_] = bits;
        }
        index_ += job_.lanes;
        const u64 end = job_.rows * job_.lanes;
        if (index_ >= end && job_.places_after != nullptr) {
            job_.places_after[index_ - end] = taken_ | static_cast<u32>(open_)
                                                           << IdBatch::pair_shift;
        }
        return index_ < end;
    }

    template <Input In, class Lane> LANERNG_OUT_OF_LINE As<InputType<In>, R> next() {
        const DrawTraits draws = job_.target.draws;
        if constexpr (In == Input::digit) {
            return 0.5; // Only a sampler that rejects reads one, and an address has none.
        } else {
            if constexpr (!is_word(In)) {
                if (!draws.has_words()) {
                    return input_from<In>(R(static_cast<const double*>(job_.stored)[taken_++]));
                }
            }
            if (!draws.is_halved()) {
                return input_from<In>(As<u64, R>(static_cast<const u64*>(job_.stored)[taken_++]));
            }
            const As<u32, R> low = next_half();
            if constexpr (size_of(In) == 4) {
                return input_from<In>(low);
            } else {
                return input_from<In>(join_words(low, As<u32, R>(next_half())));
            }
        }
    }

private:
    /// Whether to draw. For the second value of a pair, it goes back to make that pair again.
    LANERNG_OUT_OF_LINE bool begin(u32 takes, Input input, PairKind pair, bool rejects,
                                   bool is_quantile) {
        const u32 draws = takes * job_.target.draws.draws_for(input);
        if (job_.work == EachJob::Work::survey) {
            const u32 cost =
                rejects ? Report::rejects : draws | static_cast<u32>(pair) << Report::pair_shift;
            if (job_.report->has_cost[cost] == 0) {
                job_.report->has_cost[cost] = 1;
            }
            if (job_.out != nullptr) {
                static_cast<unsigned char*>(job_.out)[index_] = static_cast<unsigned char>(cost);
            }
            return false;
        }
        const bool is_second = pair != PairKind::none && open_ == pair;
        taken_ -= is_second ? draws : 0;
        open_ = is_second ? PairKind::none : pair;
        is_refused_ = job_.work == EachJob::Work::invert && !is_quantile;
        return !is_refused_;
    }

    LANERNG_OUT_OF_LINE u32 next_half() {
        const u32 at = taken_++;
        if (job_.ids == nullptr) {
            return static_cast<const u32*>(job_.stored)[at];
        }
        if (at / 4 != block_) {
            block_ = at / 4;
            const Two<u64> words = philox::block(job_.address.key, low_ + block_, high_);
            words_[0] = words.first;
            words_[1] = words.second;
        }
        return static_cast<u32>(words_[at / 2 % 2] >> (at % 2 * 32));
    }

    const EachJob& job_;
    u64 index_;
    u64 low_ = 0;
    u64 high_ = 0;
    u64 words_[2] = {};
    u32 block_ = ~u32{0};
    u32 taken_;
    PairKind open_;
    bool is_refused_ = false;
};

/// What plan() reads of a D.
template <class D>
using ParametersOf = std::conditional_t<std::is_base_of_v<TableView, D>, TableView, D>;

template <class D, class T, class R> struct EachBody : SeparateTasks<EachBody<D, T, R>> {
    EachJob job;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return job.lanes; }

    LANERNG_INLINE void run(u64 task) const {
        constexpr u32 count = divide_up(sizeof(ParametersOf<D>), sizeof(u64));
        const Target target = job.target;
        EachLane<R> lane(job, task);
        for (bool has_more = true; has_more;) {
            u64 words[count];
            u64 bits = 0;
            const bool is_good =
                lane.read(words, count) &&
                !Spec<D>::template plan<T, R>(sampler_at<ParametersOf<D>>(words), target,
                                              [&](const auto& sampler) LANERNG_INLINE_LAMBDA {
                                                  bits = lane.draw(sampler, target.draws);
                                                  return Fault{};
                                              });
            has_more = lane.finish(bits, is_good);
        }
    }
};

} // namespace lanerng::detail
