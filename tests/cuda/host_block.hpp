// A block of threads, run on the host.
#pragma once

#include <lanerng/detail/base/config.hpp>

#include <vector>

namespace test {

struct Grid {
    unsigned blocks = 3;
    unsigned threads = 128;
    bool backwards = false; ///< No order of blocks or threads may matter.
};

struct HostBlock {
    unsigned index;
    unsigned count;
    unsigned threads;
    bool backwards;
    std::vector<unsigned char> memory;

    template <class T> struct Local : std::vector<T> {
        explicit Local(const HostBlock& block) : std::vector<T>(block.threads) {}
    };

    template <class T> T* shared() { return reinterpret_cast<T*>(memory.data()); }

    static void lower(unsigned& least, unsigned value) { least = value < least ? value : least; }

    template <class F> void each(F f) const {
        for (unsigned i = 0; i < threads; ++i) {
            f(backwards ? threads - 1 - i : i);
        }
    }
    template <class F> void each_alone(F f) const { each(f); }
};

} // namespace test
