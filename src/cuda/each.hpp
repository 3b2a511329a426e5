// Launches the kernel whose threads each have parameters or draws of their own.
#pragma once

#include "arrays.hpp"

namespace lanerng::detail {

/// A distribution's kernel, and a job that starts as a draw from addresses.
struct EachKernel {
    /// The request's parameters need not be valid, and its type must not be small.
    EachKernel(Gpu& gpu, Request request);

    void vary(const ParameterInfo& parameter, const Numbers& numbers);

    /// Makes the job take the quantiles of those doubles.
    void invert(DrawTraits draws, const void* uniforms);

    void (*launch)(Gpu& gpu, const EachJob& job);
    Gpu::Memory table;
    EachJob job{};
};

/// Makes whole rows for a batch that is on the device, and waits. For a failure it calls
/// explain(index), which throws if that value's parameters are bad. The batch moves only on
/// success.
void draw_by_id(Gpu& gpu, IdBatch& batch, EachKernel kernel, void* out, std::size_t count,
                const std::function<void(u64 index)>& explain);

} // namespace lanerng::detail
