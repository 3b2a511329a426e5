// A block of threads, run on the host.
#pragma once

#include <lanerng/detail/config.hpp>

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

    template <class F> void each(F f) const {
        for (unsigned i = 0; i < threads; ++i) {
            f(backwards ? threads - 1 - i : i);
        }
    }
};

template <class Body> void run_block(const Body& body, const Grid& grid, unsigned index) {
    HostBlock block{index, grid.blocks, grid.threads, grid.backwards,
                    std::vector<unsigned char>(Body::shared_bytes_per_thread * grid.threads, 0xee)};
    body(block);
}

template <class Body> void run_grid(const Body& body, const Grid& grid) {
    for (unsigned i = 0; i < grid.blocks; ++i) {
        run_block(body, grid, grid.backwards ? grid.blocks - 1 - i : i);
    }
}

} // namespace test
