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

/// The same with no check. It gives what the kernel drew, and whether the source's end threw.
std::pair<double, bool> run_failing_kernel_unchecked();

/// Two launches of one source draw from substreams of these two streams, and it checks them.
void launch_twice(std::uint64_t first_stream, std::uint64_t second_stream);

/// Items 0 to 99 of Permutation(1000, 5), which a kernel finds.
std::vector<std::uint64_t> order_from_kernel();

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
