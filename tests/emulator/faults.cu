#include "faults.hpp"

namespace test {
namespace kernels {

__global__ void count_up(int* out) { out[threadIdx.x] = threadIdx.x + 1; }

__global__ void shuffle_without_lane_0(int* out) {
    if (threadIdx.x == 0) {
        __syncthreads();
    } else {
        *out = __shfl_sync(~0U, 1, 0);
    }
}

__global__ void read_neighbour(int* out, bool has_barrier) {
    __shared__ volatile int cells[64];
    cells[threadIdx.x] = threadIdx.x;
    if (has_barrier) {
        __syncthreads();
    }
    out[blockIdx.x * 64 + threadIdx.x] = cells[threadIdx.x == 0 ? 0 : threadIdx.x - 1];
}

__global__ void trap() { __trap(); }

__global__ void run_unknown_instruction(int* out) { *out = __dp4a(out[0], out[1], 0); }

} // namespace kernels

void count_up(int* out, dim3 grid, dim3 block, cudaStream_t stream) {
    kernels::count_up<<<grid, block, 0, stream>>>(out);
}
void shuffle_without_lane_0(int* out) { kernels::shuffle_without_lane_0<<<1, 32>>>(out); }
void read_neighbour(int* out, bool has_barrier) {
    kernels::read_neighbour<<<2, 64>>>(out, has_barrier);
}
void trap() { kernels::trap<<<1, 1>>>(); }
void run_unknown_instruction(int* out) { kernels::run_unknown_instruction<<<1, 1>>>(out); }

} // namespace test
