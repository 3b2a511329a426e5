# The emulator stands in for CUDA's runtime at link time, and interprets the PTX that nvcc put in the
# program. docs/cuda.md says what that shows. Its objects come first, so none of the real runtime is linked.
cmake_path(GET CMAKE_CUDA_COMPILER PARENT_PATH toolkit)
set(from_pip)
if(Python_EXECUTABLE)
  cmake_path(GET Python_EXECUTABLE PARENT_PATH environment)
  file(GLOB from_pip ${environment}/../lib/python*/site-packages/nvidia/*/bin)
endif()
find_program(LANERNG_CUOBJDUMP cuobjdump HINTS ${toolkit} ${from_pip})
if(NOT LANERNG_CUOBJDUMP OR NOT CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  lanerng_skip(Emulated "the emulator needs cuobjdump, and an x86-64 CPU")
  return()
endif()

add_library(emulator OBJECT compiler.cpp contexts.cpp decode.cpp integer_instructions.cpp launch.cpp
  memory_instructions.cpp module.cpp real_instructions.cpp runtime.cpp runtime_kernels.cpp)
lanerng_compile(emulator)
set_target_properties(emulator PROPERTIES POSITION_INDEPENDENT_CODE ON) # For the Python module.
lanerng_precompile(emulator)
target_compile_options(emulator PRIVATE -O2 -frounding-math)
target_compile_definitions(emulator PRIVATE LANERNG_CUOBJDUMP="${LANERNG_CUOBJDUMP}")
target_include_directories(emulator SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})

add_library(emulator_faults OBJECT faults.cu)
lanerng_compile(emulator_faults)
lanerng_gtest(emulator_tests faults_test.cpp)
target_link_libraries(emulator_tests PRIVATE emulator emulator_faults)

# Links a program's objects again, with the emulator.
function(lanerng_emulate name)
  add_executable(emulated_${name} $<TARGET_OBJECTS:${name}>)
  target_link_libraries(emulated_${name} PRIVATE emulator ${ARGN})
endfunction()

lanerng_emulate(device_tests user_kernels test_support lanerng::cuda)
lanerng_emulate(gpu_tests test_support lanerng::cuda)
foreach(name device_tests gpu_tests)
  gtest_discover_tests(emulated_${name} TEST_PREFIX Emulated. TEST_FILTER Device* NO_PRETTY_VALUES
    DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)
endforeach()

lanerng_emulate(random_walk lanerng::cuda)
add_test(NAME Emulated.Example.random_walk COMMAND emulated_random_walk)

if(LANERNG_BUILD_CLI)
  lanerng_emulate(lanerng_cli lanerng_commands)
  # It leaves out cases that only run another engine's kernel again.
  set(hashes ${PROJECT_SOURCE_DIR}/tests/golden_hashes.txt)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${hashes})
  file(STRINGS ${hashes} some)
  set(basic ${some})
  list(FILTER basic INCLUDE REGEX "^[^/]*/(uniform|normal|exponential)/")
  list(FILTER some EXCLUDE REGEX "^[^/]*/(uniform|normal|exponential)/|^lehmer-16807/|^xoshiro/.*32 |^[a-z]*-32/.*64 ")
  list(JOIN basic "\n" basic)
  list(JOIN some "\n" some)
  file(CONFIGURE OUTPUT hashes.txt CONTENT "${basic}\n${some}\n" @ONLY)
  add_test(NAME Emulated.Verify COMMAND emulated_lanerng_cli verify --hashes hashes.txt)
  set_tests_properties(Emulated.Verify PROPERTIES TIMEOUT 600 ENVIRONMENT LANERNG_EMULATOR_DEVICES=1
    PASS_REGULAR_EXPRESSION "PTX emulator +[1-9][0-9]+ +0\n.*gives the promised bits")
endif()
