include_directories(.) # Sources name one another from here.

set(isas scalar)
if(NOT LANERNG_SIMD)
  set_source_files_properties(cpu/isa/dispatch.cpp PROPERTIES COMPILE_DEFINITIONS LANERNG_SCALAR_ONLY)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  list(APPEND isas avx2)
  if(LANERNG_AVX512)
    list(APPEND isas avx512)
    set_source_files_properties(cpu/isa/dispatch.cpp PROPERTIES COMPILE_DEFINITIONS LANERNG_HAS_AVX512)
  endif()
  set(avx2_flags -mavx2 -mfma -mpopcnt)
  set(avx512_flags ${avx2_flags} -mavx512f -mavx512cd -mavx512dq -mavx512vl)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 warns about the deliberately undefined vectors in its own intrinsics.
    list(APPEND avx512_flags -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  list(APPEND isas neon)
endif()

# The kernels are optimised in every build type, and never at link time. All that they call is then
# inlined, and no function built for one instruction set can reach a CPU that lacks it.
add_library(lanerng_kernels OBJECT)
foreach(isa IN LISTS isas)
  target_sources(lanerng_kernels PRIVATE cpu/isa/${isa}.cpp)
  set_source_files_properties(cpu/isa/${isa}.cpp PROPERTIES COMPILE_OPTIONS "${${isa}_flags}")
endforeach()
lanerng_compile(lanerng_kernels)
target_compile_options(lanerng_kernels PRIVATE -O2 -g0 -fno-lto -fno-tree-slp-vectorize)
target_compile_options(lanerng_kernels PRIVATE # These only shorten the build.
  "$<$<CXX_COMPILER_ID:GNU>:--param=sccvn-max-alias-queries-per-access=100;--param=dse-max-alias-queries-per-store=32>")
if(LANERNG_SANITIZE) # These checks would multiply the time to compile these formulas.
  target_compile_options(lanerng_kernels PRIVATE -fno-sanitize=undefined -fno-sanitize-address-use-after-scope)
endif()
target_include_directories(lanerng_kernels PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(lanerng_kernels SYSTEM PRIVATE ${lanerng_xsimd})

add_library(lanerng
  $<TARGET_OBJECTS:lanerng_kernels>
  core/columns.cpp core/covariance.cpp core/parameters.cpp core/piece.cpp core/proposals.cpp
  core/record.cpp core/saved_state.cpp core/tables.cpp core/text.cpp
  cpu/drivers/attempts.cpp cpu/drivers/cpu_quota.cpp cpu/drivers/draw.cpp cpu/drivers/feed.cpp
  cpu/drivers/fill.cpp cpu/drivers/fill_columns.cpp cpu/drivers/fill_vectors.cpp
  cpu/drivers/parallel.cpp cpu/drivers/user_defined.cpp cpu/isa/dispatch.cpp
  integration/cpu_evaluator.cpp integration/domain.cpp integration/driver.cpp
  integration/points.cpp integration/state.cpp integration/tally.cpp integration/warnings.cpp
  integration/vegas/block.cpp integration/vegas/grid.cpp integration/vegas/histogram.cpp
  integration/vegas/history.cpp integration/vegas/layout.cpp)
add_library(lanerng::lanerng ALIAS lanerng)
lanerng_compile(lanerng)
target_compile_options(lanerng PRIVATE -fno-lto)
target_compile_features(lanerng PUBLIC cxx_std_20)
target_include_directories(lanerng PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(lanerng PRIVATE Threads::Threads)
set_target_properties(lanerng lanerng_kernels PROPERTIES POSITION_INDEPENDENT_CODE ON)
set_target_properties(lanerng PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

add_subdirectory(cuda)
if(LANERNG_BUILD_ANALYSIS OR LANERNG_BUILD_CLI)
  add_subdirectory(analysis)
endif()
if(LANERNG_BUILD_CLI)
  add_subdirectory(io)
  add_subdirectory(cli)
endif()
if(lanerng_has_mpi)
  add_subdirectory(mpi)
endif()
