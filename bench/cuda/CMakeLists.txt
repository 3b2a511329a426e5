# This needs nothing but the CUDA toolkit, so that it builds on a machine with no network.
add_executable(lanerng_bench_cuda asian_by_hand.cu fills.cpp)
lanerng_compile(lanerng_bench_cuda)
target_link_libraries(lanerng_bench_cuda PRIVATE lanerng::cuda CUDA::cudart_static CUDA::curand)
