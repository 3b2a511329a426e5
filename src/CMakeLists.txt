include_directories(.) # Sources name one another from here.

set(isas scalar)
if(LANERNG_SIMD AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  if(LANERNG_AVX2)
    list(APPEND isas avx2)
  endif()
  if(LANERNG_AVX512)
    list(APPEND isas avx512)
  endif()
  set(avx2_flags -mavx2 -mfma -mpopcnt)
  set(avx512_flags ${avx2_flags} -mavx512f -mavx512cd -mavx512dq -mavx512vl)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 warns about the deliberately undefined vectors in its own intrinsics.
    list(APPEND avx512_flags -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
elseif(LANERNG_SIMD AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  list(APPEND isas neon)
endif()

# The kernels are optimised in every build type, and never at link time. All that they call is then
# inlined, and no function built for one instruction set can reach a CPU that lacks it.
add_library(lanerng_kernels OBJECT)
file(GLOB engine_tiles CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cpu/engines/*.hpp)
foreach(isa IN LISTS isas)
  lanerng_shards(shards ${isa} .cpp 1 cpu/isa/${isa}.hpp cpu/kernels/samplers.hpp)
  set(table ${CMAKE_CURRENT_BINARY_DIR}/shards/${isa}_engines.cpp)
  lanerng_write_source(${table} "cpu/isa/${isa}.hpp;${engine_tiles};cpu/isa/make_table.hpp" "")
  set(each ${CMAKE_CURRENT_BINARY_DIR}/shards/${isa}_each.cpp)
  lanerng_write_source(${each} "cpu/isa/${isa}.hpp;cpu/kernels/each/make_table.hpp" "")
  target_sources(lanerng_kernels PRIVATE ${shards} ${table} ${each})
  set_source_files_properties(${shards} ${table} ${each} PROPERTIES COMPILE_OPTIONS "${${isa}_flags}")
  set_property(SOURCE cpu/isa/dispatch.cpp APPEND PROPERTY COMPILE_DEFINITIONS LANERNG_HAS_${isa})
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

# `lanerng verify` has the golden hashes built in.
set(hashes ${PROJECT_SOURCE_DIR}/tests/golden_hashes.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${hashes})
file(READ ${hashes} lines)
string(REGEX REPLACE "([^ \n]+) ([0-9a-f]+)" "{\"\\1\", 0x\\2U}," lines "${lines}")
file(CONFIGURE OUTPUT golden_hashes.inc CONTENT "${lines}" @ONLY)
set_source_files_properties(verify/verify.cpp PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})

add_library(lanerng_objects OBJECT
  c/fill.cpp c/generator.cpp c/integrate.cpp
  core/brownian_bridge.cpp core/columns.cpp core/covariance.cpp core/distribution_registry.cpp
  core/engine_registry.cpp core/jumps.cpp core/parameters.cpp core/piece.cpp core/proposals.cpp
  core/record.cpp core/saved_state.cpp core/sobol/directions.cpp core/sobol/start.cpp
  core/tables.cpp core/text.cpp core/vector_tables.cpp core/ziggurat_table.cpp
  cpu/drivers/attempts.cpp cpu/drivers/cpu_quota.cpp cpu/drivers/draw.cpp cpu/drivers/feed.cpp
  cpu/drivers/fill.cpp cpu/drivers/fill_columns.cpp cpu/drivers/fill_each.cpp
  cpu/drivers/fill_sobol.cpp cpu/drivers/fill_vectors.cpp cpu/drivers/orders.cpp
  cpu/drivers/parallel.cpp cpu/drivers/sobol_walker.cpp cpu/drivers/user_defined.cpp
  cpu/isa/dispatch.cpp
  integration/batch_values.cpp integration/checkpoint.cpp integration/combined.cpp
  integration/cpu_evaluator.cpp integration/domain.cpp integration/driver.cpp integration/joint.cpp
  integration/points.cpp integration/scrambles.cpp integration/state.cpp integration/tally.cpp
  integration/warnings.cpp integration/vegas/block.cpp integration/vegas/grid.cpp
  integration/vegas/histogram.cpp integration/vegas/history.cpp integration/vegas/layout.cpp
  verify/verify.cpp)
lanerng_compile(lanerng_objects)
lanerng_hide_internals(lanerng_objects)
lanerng_precompile(lanerng_objects)
target_compile_options(lanerng_objects PRIVATE -fno-lto)
target_include_directories(lanerng_objects PRIVATE ${PROJECT_SOURCE_DIR}/include)
set_target_properties(lanerng_objects lanerng_kernels PROPERTIES POSITION_INDEPENDENT_CODE ON)
set_target_properties(lanerng_kernels PROPERTIES CXX_VISIBILITY_PRESET hidden)
set(objects $<TARGET_OBJECTS:lanerng_objects> $<TARGET_OBJECTS:lanerng_kernels>)

add_library(lanerng ${objects})
add_library(lanerng::lanerng ALIAS lanerng)
target_compile_features(lanerng PUBLIC cxx_std_20)
target_include_directories(lanerng PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(lanerng PRIVATE -pthread)
set_target_properties(lanerng PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

# The command and the tests use more than the headers declare, and link lanerng_internals for that.
if(BUILD_SHARED_LIBS)
  add_library(lanerng_internals STATIC ${objects})
  target_link_libraries(lanerng_internals INTERFACE lanerng)
  target_link_options(lanerng PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
else()
  add_library(lanerng_internals ALIAS lanerng)
  # A program in C or Fortran must be told of the C++ runtime.
  set(lanerng_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
  list(FILTER lanerng_runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
  target_link_libraries(lanerng INTERFACE "$<$<LINK_LANGUAGE:C,Fortran>:${lanerng_runtime}>")
  set(lanerng_runtime ${lanerng_runtime} PARENT_SCOPE)
endif()

add_subdirectory(cuda)
if(LANERNG_BUILD_ANALYSIS OR LANERNG_BUILD_CLI)
  add_subdirectory(analysis)
endif()
if(LANERNG_BUILD_CLI)
  add_subdirectory(io)
  add_subdirectory(cli)
endif()
if(lanerng_has_fortran)
  add_subdirectory(fortran)
endif()
if(lanerng_has_mpi)
  add_subdirectory(mpi)
endif()

set_source_files_properties(core/ziggurat_table.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
