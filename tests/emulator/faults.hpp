// Small kernels, most of them faulty, for testing the emulator itself.
#pragma once

#include <cuda_runtime_api.h>

namespace test {

// Each of these launches its kernel, and does not wait for it.

/// Thread i sets out[i] to i + 1.
void count_up(int* out, dim3 grid, dim3 block, cudaStream_t stream = nullptr);

/// Lane 0 waits at a barrier of the block, while the others wait for it in a shuffle.
void shuffle_without_lane_0(int* out);

/// In two blocks of 64, each thread reads what its neighbour wrote to shared memory.
void read_neighbour(int* out, bool has_barrier);

void trap();
void run_unknown_instruction(int* out);

} // namespace test
