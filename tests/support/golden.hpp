// The golden hashes, which every back end must reproduce. They guard stability alone: that the
// values are right is shown by the tests of each distribution.
#pragma once

#include <cstdint>
#include <fstream>
#include <map>
#include <string>

namespace test {

inline constexpr std::size_t golden_count = 10007;
inline constexpr std::size_t golden_triples = golden_count / 3; ///< Of the multivariate normal.
inline constexpr std::uint64_t golden_seed = 2718281828;

/// FNV-1a, 64 bits.
inline std::uint64_t hash_bytes(const void* data, std::size_t size) {
    std::uint64_t hash = 0xcbf29ce484222325U;
    for (std::size_t i = 0; i < size; ++i) {
        hash = (hash ^ static_cast<const unsigned char*>(data)[i]) * 0x100000001b3U;
    }
    return hash;
}

/// By "engine/case/type".
inline std::map<std::string, std::uint64_t> read_golden_hashes() {
    std::map<std::string, std::uint64_t> hashes;
    std::ifstream file(LANERNG_TESTS_DIR "/golden_hashes.txt");
    std::string key;
    for (std::uint64_t hash = 0; file >> key >> std::hex >> hash;) {
        hashes[key] = hash;
    }
    return hashes;
}

} // namespace test
