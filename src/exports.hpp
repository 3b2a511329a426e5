// A shared build includes this first in every source. What the public headers declare is then
// exported, and all else is hidden.
#pragma once

// A public header names this only as a friend.
namespace lanerng::detail {
class [[gnu::visibility("hidden")]] Recording;
}

#pragma GCC visibility push(default)
#include <lanerng/analysis/period.hpp>
#include <lanerng/analysis/sample_test.hpp>
#include <lanerng/analysis/spectral.hpp>
#include <lanerng/analysis/streams.hpp>
#include <lanerng/classic.hpp>
#include <lanerng/cuda/arrays.hpp>
#include <lanerng/cuda/detail/integration_body.hpp>
#include <lanerng/cuda/fill.hpp>
#include <lanerng/cuda/kernel_generator.hpp>
#include <lanerng/detail/base/parallel.hpp>
#include <lanerng/detail/registry.hpp>
#include <lanerng/detail/sequence/ready.hpp>
#include <lanerng/lanerng.h>
#include <lanerng/lanerng.hpp>
#include <lanerng/verify.hpp>
#ifdef LANERNG_EXPORTS_MPI
#include <lanerng/mpi.hpp>
#endif
#pragma GCC visibility pop
