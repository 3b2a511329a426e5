if(BUILD_SHARED_LIBS)
  lanerng_skip(Cuda "these tests reach inside the library, so they need a static build")
  return()
endif()

# The kernel bodies on the host need no nvcc. The same suite runs on a device, where there is one.
lanerng_gtest(gpu_tests arrays_test.cpp backend_test.cpp formula_test.cpp host_gpu.cpp host_cost_test.cpp host_integration_test.cpp
  host_kernel_test.cpp host_user_test.cpp)
target_link_libraries(gpu_tests PRIVATE lanerng::cuda)
if(LANERNG_SANITIZE) # With every formula inlined, the sanitizers' checks take minutes to compile.
  set_source_files_properties(host_gpu.cpp host_kernel_test.cpp host_user_test.cpp PROPERTIES
    COMPILE_DEFINITIONS LANERNG_DETAIL_NO_FORCED_INLINING SKIP_PRECOMPILE_HEADERS ON
    # GCC then cannot see that a formula's first step reads no earlier step's result.
    COMPILE_OPTIONS -Wno-maybe-uninitialized)
endif()

if(NOT lanerng_has_cuda)
  lanerng_skip(Device "this build has no CUDA")
  return()
endif()

# Built as a careless caller would build it.
add_library(user_kernels OBJECT user_kernels.cu)
lanerng_compile(user_kernels)
target_include_directories(user_kernels PRIVATE ..)
target_link_libraries(user_kernels PRIVATE lanerng::cuda)
target_compile_options(user_kernels PRIVATE --use_fast_math --keep --keep-dir=${CMAKE_CURRENT_BINARY_DIR})

lanerng_gtest(device_tests device_test.cpp $<TARGET_OBJECTS:user_kernels>)
target_link_libraries(device_tests PRIVATE lanerng::cuda CUDA::cudart_static)

add_test(NAME DeviceCode.IsExactAndDoesNotSpill
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check_device_code.sh ${CMAKE_CUDA_COMPILER}
          ${CMAKE_CURRENT_BINARY_DIR} ${PROJECT_BINARY_DIR}/src/cuda/kept)
add_test(NAME DeviceCode.HostFunctionsDoNotCompile
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check_host_functions.sh ${CMAKE_CUDA_COMPILER})
add_test(NAME DeviceCode.RunsOnEveryGpuOrThoseTheUserNames
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check_architectures.sh ${CMAKE_CUDA_COMPILER}
          $<TARGET_FILE:lanerng_cuda> "${CMAKE_CUDA_ARCHITECTURES}")

add_subdirectory(../emulator emulator)
