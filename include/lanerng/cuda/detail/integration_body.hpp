// The integration kernel's body: generation, the integrand and the block's sums, fused.
#pragma once

#include <lanerng/cuda/detail/block_sums.hpp>
#include <lanerng/cuda/detail/device_call.hpp>
#include <lanerng/cuda/detail/gpu.hpp>
#include <lanerng/detail/sequence/sobol_points.hpp>
#include <lanerng/integration/detail/evaluator.hpp>

namespace lanerng::detail {

template <class Holder> struct IntegrationJobOn {
    Holder engine;
    u64 samples;
    bool antithetic;
    const Axis* axes;
    BlockSum* sums;
    SobolDraws sobol; ///< Its table is empty, unless the points are Sobol's.
    double* partials; ///< For Sobol points: each block's partial sums of the deviations.
    /// If these are set, the job only finds the values at those places, and has no engine.
    const double* places = nullptr;
    double* values = nullptr;

    template <class Other> [[nodiscard]] IntegrationJobOn<Other> on() const {
        Other narrowed{};
        if (places == nullptr) {
            narrowed.set(engine);
        }
        return {narrowed, samples, antithetic, axes, sums, sobol, partials, places, values};
    }
};
using IntegrationJob = IntegrationJobOn<AnyEngine>;

/// Throws std::invalid_argument for VEGAS.
void require_method_for_gpu(IntegrationMethod method);

/// The same, or if the box does not have that many dimensions.
std::unique_ptr<Evaluator> gpu_evaluator(Gpu& gpu, const Domain& domain, unsigned dimensions,
                                         const IntegrationOptions& options,
                                         std::function<void(const IntegrationJob&)> launch);

template <unsigned Dimensions, class F, class R, class Holder = AnyEngine> struct IntegrationBody {
    struct Shared {
        BlockSamples<R> samples;
        u32 bad;
        double bad_value;
    };
    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 /*threads*/) {
        return sizeof(Shared);
    }

    F f;
    IntegrationJobOn<Holder> job;

    /// Each thread takes eight samples, which is enough to be worth its jump.
    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return blocks() * (block_samples / 8); }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        for (u64 index = block.index; index < blocks(); index += block.count) {
            const auto count =
                static_cast<u32>(smaller<u64>(block_samples, job.samples - index * block_samples));
            evaluate(block, index, count);
            if (job.places == nullptr) {
                Shared& shared = *block.template shared<Shared>();
                shared.samples.summarise(
                    block, count,
                    job.partials == nullptr ? nullptr : job.partials + index * partial_sums,
                    [&](BlockSum sum) {
                        sum.bad = shared.bad;
                        sum.bad_value = shared.bad_value;
                        job.sums[index] = sum;
                    });
            }
        }
    }

private:
    struct Failure {
        u32 at;
        double value;
    };

    [[nodiscard]] LANERNG_INLINE u64 blocks() const {
        return divide_up<u64>(job.samples, block_samples);
    }

    LANERNG_INLINE R value_at(const double (&u)[Dimensions], u32 at, Failure& failure) const {
        double x[Dimensions];
        R weight = 1.0;
        for (unsigned j = 0; j < Dimensions; ++j) {
            x[j] = job.axes[j].point(at % 2 == 0 ? R(u[j]) : 1.0 - R(u[j]), weight).value;
        }
        const double value = call_user(f, static_cast<const double*>(x));
        const R y = weighted(R(value), weight);
        if (!is_finite(y.value) && failure.at == BlockSum::none) {
            failure = {at, value};
        }
        return y;
    }

    template <class Block> LANERNG_INLINE void evaluate(Block& block, u64 index, u32 count) const {
        Shared& shared = *block.template shared<Shared>();
        typename Block::template Local<Failure> failures(block);
        block.each([&](u32 thread) {
            const u32 share = divide_up<u32>(block_samples, block.threads);
            Holder engine = job.engine;
            const bool is_sobol = job.partials != nullptr;
            if (!is_sobol && job.places == nullptr) {
                engine.jump(engine.draws_for_doubles(
                    LongCount{index * block_samples + thread * share} * Dimensions));
            }
            failures[thread] = {BlockSum::none, 0};
            for (u32 i = thread * share; i < smaller((thread + 1) * share, count); ++i) {
                double u[Dimensions];
                const u64 first_draw = (index * block_samples + i) * Dimensions;
                for (unsigned j = 0; j < Dimensions; ++j) {
                    u[j] = (job.places != nullptr ? R(job.places[first_draw + j])
                            : is_sobol            ? job.sobol.template at<R>(first_draw + j)
                                                  : engine.template next<Input::uniform64, R>())
                               .value;
                }
                const R y = value_at(u, 2 * i, failures[thread]);
                shared.samples.y[i] =
                    (job.antithetic ? pair_average(y, value_at(u, 2 * i + 1, failures[thread])) : y)
                        .value;
                if (job.values != nullptr) {
                    job.values[index * block_samples + i] = y.value;
                }
            }
            if (thread == 0) {
                shared.bad = BlockSum::none;
                shared.bad_value = 0;
            }
        });
        block.each([&](u32 thread) {
            if (failures[thread].at != BlockSum::none) {
                block.lower(shared.bad, failures[thread].at);
            }
        });
        block.each([&](u32 thread) {
            if (shared.bad != BlockSum::none && failures[thread].at == shared.bad) {
                shared.bad_value = failures[thread].value;
            }
        });
    }
};

} // namespace lanerng::detail
