# A user's project. It asks for no C++ standard: the package must pass C++20 on.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(SUBDIRECTORY)
  add_subdirectory(${SUBDIRECTORY} _deps/lanerng-build) # FetchContent's folder, so that they share objects.
elseif(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(lanerng GIT_REPOSITORY ${GIT_URL} GIT_TAG ${GIT_COMMIT})
  FetchContent_MakeAvailable(lanerng)
else()
  find_package(lanerng 0.1 REQUIRED)
endif()
add_executable(consumer ../../../examples/tour.cpp)
target_link_libraries(consumer PRIVATE lanerng::lanerng)

if(NVCC)
  set(CMAKE_CUDA_COMPILER ${NVCC})
  set(CMAKE_CUDA_ARCHITECTURES 75)
  enable_language(CUDA)
  find_package(lanerng REQUIRED COMPONENTS cuda)
  add_executable(kernel_consumer ../../../examples/random_walk.cu)
  target_link_libraries(kernel_consumer PRIVATE lanerng::cuda)
endif()
