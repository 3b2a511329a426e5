#include "processor/float_mode.hpp"
#include "sequence/rows.hpp"
#include "steps.hpp"

#include <lanerng/inversion.hpp>

#include <lanerng/classic/feed.hpp>
#include <lanerng/detail/sequence/addresses.hpp>
#include <lanerng/detail/sequence/sobol_points.hpp>

#include <algorithm>
#include <iterator>

namespace lanerng::detail {
namespace {

const Cursor& stepped(const Piece& piece) { return piece.cursor; }
const auto& stepped(const auto& source) { return source; }

} // namespace

Narrower::Narrower(const FillJob& job, std::size_t unit)
    : job_(job), last_(Narrowing::of(job.request)),
      threads_(threads_for(job.count, job.options.threads)) {
    share_ = threads_ == 1 ? std::size(in_cache_) : 4 * draws_per_thread;
    size_ = smaller(job.count, whole_part(share_ * threads_, unit));
    if (size_ > std::size(in_cache_)) {
        on_heap_ = std::make_unique_for_overwrite<u32[]>(size_);
    }
}

FillJob Narrower::wide_job(std::size_t count) {
    return {job_.kernels,
            job_.plan,
            before_narrowing(job_.request),
            on_heap_ ? on_heap_.get() : in_cache_,
            count,
            job_.options};
}

void Narrower::store(std::size_t first, std::size_t count) const {
    const u32* const values = on_heap_ ? on_heap_.get() : in_cache_;
    share_out(count, share_, threads_, [&](std::size_t done, std::size_t some) {
        job_.kernels.narrow(last_, values + done, some, job_.place(first + done));
    });
}

void fill(AnySource source, Request request, void* out, std::size_t count, FillOptions options) {
    source.visit([&]<class Source>(Source& own) {
        if constexpr (std::same_as<Source, Piece>) {
            fill(own, request, out, count, options); // It has a quicker way to the same steps.
        } else {
            const Kernels& kernels = kernels_for(options.isa);
            const StandardFloatMode mode;
            const OwnedRequest planned = planned_for(own, request);
            const Plan plan = kernels.plan(planned.request, draws_from(own));
            check_and_make(own, {kernels, plan, request, out, count, options});
        }
    });
}

std::size_t unit_of(AnySource source, Request request, std::size_t count) {
    return source.visit([&](const auto& own) {
        const Shape shape = shape_of(planned_for(own, request).request, draws_from(own));
        if (is_small(request.type)) {
            Narrowing::of(request); // It throws if a value could overflow.
        }
        return check(stepped(own), request, shape, count);
    });
}

void fill_each(AnySource source, u32 distribution, OutputType type, ParameterSource parameters,
               void* out, std::size_t count, FillOptions options) {
    const StandardFloatMode mode;
    const EachFill job{
        kernels_for(options.isa), distribution, type, parameters, out, count, options};
    source.visit([&](auto& own) {
        if constexpr (requires { make_each(own, job); }) {
            make_each(own, job);
        } else {
            throw std::invalid_argument("the parameters of Sobol points must be single numbers");
        }
    });
}

void invert_each(AnySource source, u32 distribution, OutputType type, ParameterSource parameters,
                 void* out, std::size_t count, FillOptions options) {
    if (is_always_inverted(distribution) || std::holds_alternative<SobolState*>(source.pointer)) {
        fill_each(source, distribution, type, parameters, out, count, options);
        return;
    }
    const StandardFloatMode mode;
    const EachFill job{
        kernels_for(options.isa), distribution, type, parameters, out, count, options};
    const Uniform standard;
    const Request uniforms = Request::of(standard, OutputType::float64);
    const std::size_t unit = unit_of(source, uniforms, count);
    const std::size_t row = unit == 1 ? count : unit; // No block may go on into the next row.
    const unsigned threads = parameters.is_table ? threads_for(4 * count, options.threads) : 1;
    std::vector<double> u(smaller(count, whole_part(draws_per_thread * threads, unit)));
    source.visit([&]<class Source>(Source& own) {
        if constexpr (requires { make_each(own, job); }) {
            const DrawTraits draws = one_uniform_each(draws_from(own));
            fill_in_stretches(
                own, count, u.size(), [&](Source& moved, std::size_t first, std::size_t some) {
                    fill(moved, uniforms, u.data(), some, options);
                    share_out(
                        some, share_of(some, 1, threads, 2), threads,
                        [&](std::size_t i, std::size_t size) {
                            EachBlock block(job, draws);
                            for (const std::size_t end = i + size; i < end; i += block.count()) {
                                block.fetch(first + i, std::min({ParameterBlock::capacity, end - i,
                                                                 row - (first + i) % row}));
                                block.invert(&u[i]);
                            }
                        });
                });
        }
    });
}

} // namespace lanerng::detail
