add_library(lanerng_cuda
  arrays.cpp batch.cpp each.cpp fill.cpp fill_part.cpp formula_evaluator.cpp formulas.cpp integrate.cpp
  kernel_status.cpp launches.cpp orders.cpp program.cpp rejection.cpp staging.cpp)
add_library(lanerng::cuda ALIAS lanerng_cuda)
lanerng_compile(lanerng_cuda)
target_link_libraries(lanerng_cuda PUBLIC lanerng)
# The drivers are short, and take longer to read their headers than to compile, so they are joined.
set_target_properties(lanerng_cuda PROPERTIES EXPORT_NAME cuda UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
lanerng_export(lanerng_cuda)

if(lanerng_has_cuda)
  # The static runtime loads the driver only when asked, so programs start without one.
  lanerng_shards(shards cuda .cu ${lanerng_gpu_parts} cuda/shard.cuh)
  target_sources(lanerng_cuda PRIVATE contexts.cpp runtime.cpp utilities.cu ${shards})
  target_link_libraries(lanerng_cuda PRIVATE CUDA::cudart_static)
  # CMake 3.25.1 does not know that nvcc has C++20.
  target_compile_options(lanerng_cuda PUBLIC $<$<COMPILE_LANGUAGE:CUDA>:-std=c++20>)
  # With --threads, nvcc compiles a shard for several GPU architectures side by side.
  target_compile_options(lanerng_cuda PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:-Xfatbin=-compress-all;--threads=3>")
  if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING) # The tests read the PTX.
    file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/kept)
    set_source_files_properties(utilities.cu ${shards} PROPERTIES
      COMPILE_OPTIONS "--keep;--keep-dir=${CMAKE_CURRENT_BINARY_DIR}/kept")
  endif()
else()
  target_sources(lanerng_cuda PRIVATE not_built.cpp)
endif()
