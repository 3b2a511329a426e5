include_directories(.) # Sources name one another from here.

add_subdirectory(cpu)

# `lanerng verify` has the golden hashes built in.
set(hashes ${PROJECT_SOURCE_DIR}/tests/golden_hashes.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${hashes})
file(READ ${hashes} lines)
string(REGEX REPLACE "([^ \n]+) ([0-9a-f]+)" "{\"\\1\", 0x\\2U}," lines "${lines}")
file(CONFIGURE OUTPUT golden_hashes.inc CONTENT "${lines}" @ONLY)
set_source_files_properties(cpu/isa/dispatch.cpp verify/verify.cpp PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})

lanerng_spell(lanerng_no_slp -fno-tree-slp-vectorize)
add_library(lanerng_objects OBJECT
  c/density.cpp c/fill.cpp c/for_fortran.cpp c/generator.cpp c/integrate.cpp c/keyed.cpp c/orders.cpp
  c/short_calls.cpp
  cpu/drivers/attempts.cpp cpu/drivers/coordinates.cpp cpu/drivers/draw.cpp cpu/drivers/each_block.cpp
  cpu/drivers/each_in_order.cpp
  cpu/drivers/fill_multinomials.cpp cpu/drivers/fill_vectors.cpp cpu/drivers/id_lanes.cpp cpu/drivers/orders.cpp
  cpu/drivers/parallel.cpp cpu/drivers/permute.cpp cpu/drivers/sobol_walker.cpp cpu/drivers/user_defined.cpp
  cpu/isa/dispatch.cpp
  cpu/sources/batch.cpp cpu/sources/columns.cpp cpu/sources/fill.cpp cpu/sources/outside.cpp cpu/sources/rows_of_parameters.cpp
  cpu/sources/sequence.cpp cpu/sources/sequence_each.cpp cpu/sources/sequence_part.cpp cpu/sources/sobol.cpp
  distributions/brownian_bridge.cpp distributions/covariance.cpp distributions/distribution_registry.cpp
  distributions/narrowing.cpp distributions/parameters.cpp distributions/proposals.cpp distributions/tables.cpp
  distributions/vector_tables.cpp distributions/ziggurat_table.cpp
  processor/fused.cpp
  sequence/children.cpp sequence/columns.cpp sequence/engine_registry.cpp sequence/indices.cpp sequence/jumps.cpp
  sequence/piece.cpp sequence/ready.cpp sequence/runs.cpp sequence/saved_state.cpp
  sobol/directions.cpp sobol/start.cpp text/record.cpp text/text.cpp
  density/audit.cpp density/counts.cpp density/density.cpp density/fit.cpp density/inversion.cpp density/model.cpp
  density/panel.cpp density/reals.cpp density/survey.cpp
  formula/draws.cpp formula/program.cpp formula/schedule.cpp formula/shared_loops.cpp formula/tape.cpp
  formula/uses.cpp
  integration/audit.cpp integration/batch_values.cpp integration/checkpoint.cpp integration/combined.cpp
  integration/cpu_evaluator.cpp integration/domain.cpp integration/driver.cpp integration/formulas.cpp
  integration/failures.cpp integration/joint.cpp
  integration/points.cpp integration/scrambles.cpp integration/state.cpp integration/tally.cpp
  integration/warnings.cpp integration/vegas/block.cpp integration/vegas/grid.cpp
  integration/vegas/histogram.cpp integration/vegas/history.cpp integration/vegas/layout.cpp
  integration/vegas/events.cpp integration/vegas/sampler.cpp
  verify/verify.cpp ${lanerng_system_sources})
lanerng_compile(lanerng_objects)
# On its own, it inlines only its own code. Vectors would wait for the small stores before them.
set_source_files_properties(c/short_calls.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON
  COMPILE_OPTIONS "${lanerng_no_slp}")
lanerng_hide_internals(lanerng_objects)
lanerng_precompile(lanerng_objects)
lanerng_options(lanerng_objects -fno-lto)
target_include_directories(lanerng_objects PRIVATE ${PROJECT_SOURCE_DIR}/include)
set_target_properties(lanerng_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
set(objects $<TARGET_OBJECTS:lanerng_objects> $<TARGET_OBJECTS:lanerng_kernels>)

add_library(lanerng ${objects})
add_library(lanerng::lanerng ALIAS lanerng)
target_compile_features(lanerng PUBLIC cxx_std_20)
target_include_directories(lanerng PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(lanerng PRIVATE ${lanerng_system_libraries})
set_target_properties(lanerng PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

# The command and the tests use more than the headers declare, and link lanerng_internals for that.
if(BUILD_SHARED_LIBS)
  add_library(lanerng_internals STATIC ${objects})
  target_link_libraries(lanerng_internals INTERFACE lanerng)
  target_link_options(lanerng PRIVATE ${lanerng_export_flags})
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

# The first defines a macro before its includes, and windows.h defines thousands.
set_source_files_properties(distributions/ziggurat_table.cpp system/windows.cpp PROPERTIES
  SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
