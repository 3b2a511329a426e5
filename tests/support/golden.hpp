// The golden hashes, which every back end must reproduce. They guard stability alone: that the
// values are right is shown by the tests of each distribution.
#pragma once

#include "cases.hpp"

#include <cstdint>
#include <fstream>
#include <map>
#include <string>

namespace test {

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
