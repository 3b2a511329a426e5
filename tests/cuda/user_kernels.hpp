// Device code as a user writes it. user_kernels.cu is built with --use_fast_math.
#pragma once

#include <lanerng/lanerng.hpp>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace test {

/// The golden hashes of the in-kernel generator, and of fills with a user's functions, on a GPU, by
/// key.
std::map<std::string, std::uint64_t> hashes_from_kernels();

/// The hash of the case "keyed/normal/f64" at that step, from a kernel whose failures are checked.
std::uint64_t hash_from_checked_kernel(std::uint64_t step);

/// Runs a kernel in which one thread has a bad parameter, and checks it.
void run_failing_kernel();

/// Launches one block of that many threads, and checks it.
void run_kernel_on_threads(unsigned threads);

/// Integrates min(x, y).
lanerng::Estimate integrate_smaller_on_gpu(lanerng::Generator<lanerng::Mrg32k3a>& rng,
                                           const lanerng::Box& box,
                                           const lanerng::IntegrationOptions& options);

/// curand_MRG32k3a() after curand_init, both run on the host.
std::vector<double> curand_on_host(std::uint64_t seed, std::uint64_t subsequence,
                                   std::uint64_t offset, std::size_t count);

} // namespace test
