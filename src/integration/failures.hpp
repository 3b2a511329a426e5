// The error that a failed block ends a run with. It names the sample, and finds its point again.
#pragma once

#include "state.hpp"

namespace lanerng::detail {

/// The block must start where the state stands. Only VEGAS has a layout, and only Sobol a table.
[[noreturn]] void throw_failure(const BlockResult& result, const IntegrationState& state,
                                const Domain& domain, const vegas::Layout* layout,
                                const SobolTable* sobol);

} // namespace lanerng::detail
