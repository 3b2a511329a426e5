// Checks that this machine gives the promised bits.
#pragma once

#include <lanerng/detail/sequence/sobol_points.hpp>

#include <functional>
#include <map>

namespace lanerng {

/// The outcome on one path: an instruction set, a number of threads, or a GPU.
struct Verification {
    std::string path;
    std::size_t checked = 0;
    std::vector<std::string> wrong{}; ///< The cases that differ, as "engine/distribution/type".
};

namespace detail {

using Hashes = std::map<std::string, u64>;

/// Those that are built into the library.
Hashes golden_hashes();

/// How another back end fills host memory.
struct OtherPath {
    std::string name;
    std::function<void(AnySource, Request, void* out, std::size_t count)> fill;
    /// For the cases that are no such fill, by their keys. Each writes its values.
    std::map<std::string, std::function<void(void* out)>> others;
};

/// These check only the cases that `expected` has.
std::vector<Verification> verify_cpu(const Hashes& expected);
Verification verify_path(const Hashes& expected, const OtherPath& path);

} // namespace detail

/// Recomputes the golden hashes, which cover every engine, distribution and type, on each
/// instruction set that this CPU has. It then checks long fills on several numbers of threads. It
/// takes a few seconds. `lanerng verify` also checks the GPUs.
inline std::vector<Verification> verify() { return detail::verify_cpu(detail::golden_hashes()); }

} // namespace lanerng
