// The kernel that runs a formula. Every thread follows the same instructions for a sample of its
// own, so a warp never parts ways over which comes next.
#pragma once

#include "cuda/jobs.hpp"
#include "formula/laws.hpp"

#include <lanerng/formula/compute.hpp>

namespace lanerng::detail {

/// Calls use(sampler) for the doubles of an address. False for a bad parameter.
template <class R, class D, class Use> LANERNG_INLINE bool plan_for_address(const D& d, Use use) {
    using Value = typename Spec<D>::Value;
    return !Spec<D>::template plan<SampledAs<D, Value>, R>(
        d, {EngineTraits<KeyedEngine>::draws(), output_type_of<Value>},
        [&](const auto& sampler) LANERNG_INLINE_LAMBDA {
            use(sampler);
            return Fault{};
        });
}

/// The samplers of the standard laws. The host plans them, since a device's compiler would leave
/// their checks in the kernel.
template <class R> struct StandardSamplers {
    ZigguratNormal<double> normal = of<ZigguratNormal<double>>(Normal{});
    ZigguratSampler<double, ziggurat::ExponentialCurve, Times<double>> exponential =
        of<decltype(exponential)>(Exponential{});

private:
    template <class Wanted, class D> LANERNG_INLINE static Wanted of(const D& d) {
        Wanted found{};
        plan_for_address<R>(d, [&]<class S>(const S& sampler) LANERNG_INLINE_LAMBDA {
            if constexpr (std::same_as<S, Wanted>) {
                found = sampler;
            }
        });
        return found;
    }
};

/// One sample. R is one lane of double.
template <class R> class TapeLane {
public:
    /// Its slots in shared memory start at `near`, and are `step` apart.
    LANERNG_INLINE TapeLane(const TapeJob& job, const StandardSamplers<R>& standard, u32 lane,
                            double* near, u32 step)
        : job_(job), standard_(standard), lane_(lane), near_(near), step_(step) {}

    LANERNG_INLINE void run() {
        if (job_.seeds != nullptr) {
            find_counter();
        }
        LANERNG_DO_NOT_UNROLL
        for (u32 slot = 0; slot < job_.loaded; ++slot) {
            near_[slot * step_] = far(slot);
        }
        LANERNG_DO_NOT_UNROLL
        for (const Instruction* next = job_.begin; next != job_.end; ++next) {
            perform(*next);
        }
        LANERNG_DO_NOT_UNROLL
        for (u32 slot = 0; slot < job_.saved; ++slot) {
            far(slot) = near_[slot * step_];
        }
    }

private:
    using Bits = As<u64, R>;

    [[nodiscard]] LANERNG_INLINE u64 sample() const { return job_.first + lane_; }

    [[nodiscard]] LANERNG_INLINE double& far(u32 slot) const {
        return job_.rows[u64{slot} * job_.lanes + lane_];
    }

    [[nodiscard]] LANERNG_INLINE R get(u32 operand) const {
        if (operand < TapeJob::most_near) [[likely]] {
            return near_[operand * step_];
        }
        return operand < Instruction::constant ? far(operand)
                                               : job_.constants[operand - Instruction::constant];
    }

    LANERNG_INLINE void put(u32 slot, R x) const {
        if (slot < TapeJob::most_near) [[likely]] {
            near_[slot * step_] = x.value;
        } else {
            far(slot) = x.value;
        }
    }

    LANERNG_INLINE void find_counter() {
        const u64 row = job_.columns == 1 ? sample() : sample() / job_.columns;
        const double* const seeds = job_.seeds + sample() + (seed_draws - 1) * row * job_.columns;
        const auto word = [&](u64 k) LANERNG_INLINE_LAMBDA {
            return counter_word(R(seeds[k * job_.columns]));
        };
        low_ = join_words(word(0), word(1)) & counter_mask;
        high_ = join_words(word(2), word(3));
        if (job_.counters != nullptr) {
            job_.counters[lane_] = low_.value;
            job_.counters[job_.lanes + lane_] = high_.value;
        }
    }

    LANERNG_INLINE void put_standard(u32 slot, Law law, Bits word) const {
        if (law != Law::own) {
            put(slot, law == Law::normal        ? standard_.normal(word)
                      : law == Law::exponential ? standard_.exponential(word)
                                                : input_from<Input::uniform64>(word));
        }
    }

    LANERNG_INLINE static bool are_allowed(u64 distribution, double a, double b) {
        const auto ignore = [](const auto& /*sampler*/) LANERNG_INLINE_LAMBDA {};
        switch (distribution) {
        case Catalogue::index_of<Uniform>():
            return plan_for_address<R>(Uniform{a, b}, ignore);
        case Catalogue::index_of<Bernoulli>():
            return plan_for_address<R>(Bernoulli{a}, ignore);
        case Catalogue::index_of<Exponential>():
            return plan_for_address<R>(Exponential{a}, ignore);
        case Catalogue::index_of<Normal>():
            return plan_for_address<R>(Normal{a, b}, ignore);
        default:
            return plan_for_address<R>(Lognormal{a, b}, ignore);
        }
    }

    LANERNG_INLINE void store(u64 result, R x) const {
        const TapeResults& to = job_.results;
        const u64 place = sample() * to.point_step + result * to.result_step;
        if (to.is_narrow) {
            static_cast<float*>(to.data)[place] = narrow(x).value;
        } else {
            static_cast<double*>(to.data)[place] = x.value;
        }
        if (to.are_checked &&
            !(to.is_narrow ? is_sample<float>(x.value) : is_sample<double>(x.value))) {
            job_.report->fail(sample());
        }
    }

    LANERNG_INLINE void perform(Instruction step) {
        const u64 index = step.extra[0];
        if (step.code == Instruction::words) {
            const Two<Bits> words = words_at(low_, high_, Bits(index));
            put_standard(step.out, static_cast<Law>(step.extra[1] & 255), words.first);
            put_standard(step.out + 1, static_cast<Law>(step.extra[1] >> 8), words.second);
            return;
        }
        const R a = get(step.a);
        const R b = get(step.b);
        R x = 0.0;
        switch (step.code) {
#define LANERNG_CASE(name, operands, value)                                                        \
    case static_cast<u32>(Op::name):                                                               \
        x = compute<Op::name>(a, b, (operands) == 3 ? get(static_cast<u32>(index)) : a);           \
        break;
            LANERNG_OPERATIONS(LANERNG_CASE)
#undef LANERNG_CASE
#define LANERNG_CASE(name, value)                                                                  \
    case Instruction::first_shared_loop + static_cast<u32>(SharedLoop::name):                      \
        x = compute<SharedLoop::name>(a, b, R(bit_cast<double>(step.extra[0])),                    \
                                      R(bit_cast<double>(step.extra[1])));                         \
        break;
            LANERNG_SHARED_LOOPS(LANERNG_CASE)
#undef LANERNG_CASE
        case Instruction::load:
            x = job_.inputs != nullptr ? job_.inputs[index].template real_at<R>(sample())
                                       : R(job_.points[index * job_.point_count + sample()]);
            break;
        case Instruction::store:
            store(index, a);
            return;
        default:
            if (!are_allowed(index, a.value, b.value)) {
                job_.report->fail(sample());
            }
            return;
        }
        put(step.out, x);
    }

    const TapeJob& job_;
    const StandardSamplers<R>& standard_;
    u32 lane_;
    double* near_;
    u32 step_;
    Bits low_ = 0;
    Bits high_ = 0;
};

template <class R> struct TapeBody {
    TapeJob job;
    StandardSamplers<R> standard{};

    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 threads) {
        return sizeof(double) * TapeJob::most_near * threads;
    }

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return job.lanes; }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        block.each_alone([&](u32 thread) {
            LANERNG_DO_NOT_UNROLL
            for (u32 lane = block.index * block.threads + thread; lane < job.lanes;
                 lane += block.count * block.threads) {
                TapeLane<R>(job, standard, lane, block.template shared<double>() + thread,
                            block.threads)
                    .run();
            }
        });
    }
};

} // namespace lanerng::detail
