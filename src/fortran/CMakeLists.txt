add_executable(lanerng_write_methods write_methods.cpp)
lanerng_compile(lanerng_write_methods)
target_compile_options(lanerng_write_methods PRIVATE -O0) # It runs once, for a moment.
target_link_libraries(lanerng_write_methods PRIVATE lanerng)
set_target_properties(lanerng_write_methods PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# The module is slow to compile, so it is touched only if the methods have changed.
add_custom_command(OUTPUT methods.stamp BYPRODUCTS bindings.inc procedures.inc
  COMMAND lanerng_write_methods bindings.new procedures.new
  COMMAND ${CMAKE_COMMAND} -E copy_if_different bindings.new bindings.inc
  COMMAND ${CMAKE_COMMAND} -E copy_if_different procedures.new procedures.inc
  COMMAND ${CMAKE_COMMAND} -E touch methods.stamp
  DEPENDS lanerng_write_methods)
add_custom_target(lanerng_fortran_methods DEPENDS methods.stamp)

add_library(lanerng_fortran c_interface.f90 requests.f90 densities.f90 permutations.f90 lanerng.f90)
add_library(lanerng::fortran ALIAS lanerng_fortran)
add_dependencies(lanerng_fortran lanerng_fortran_methods)
set_source_files_properties(lanerng.f90 PROPERTIES
  OBJECT_DEPENDS "${CMAKE_CURRENT_BINARY_DIR}/bindings.inc;${CMAKE_CURRENT_BINARY_DIR}/procedures.inc")
target_link_libraries(lanerng_fortran PUBLIC lanerng)
target_include_directories(lanerng_fortran PRIVATE . ${CMAKE_CURRENT_BINARY_DIR} INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/modules>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/lanerng/fortran>)
set_target_properties(lanerng_fortran PROPERTIES EXPORT_NAME fortran POSITION_INDEPENDENT_CODE ON
  Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/modules Fortran_PREPROCESS OFF
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
# Its procedures only pass arguments on, and there are over a thousand. Optimising them takes minutes.
set_source_files_properties(lanerng.f90 PROPERTIES COMPILE_OPTIONS -O0)
target_compile_options(lanerng_fortran PRIVATE
  $<$<Fortran_COMPILER_ID:GNU>:-std=f2008 -Wall -frecursive $<$<BOOL:${LANERNG_WERROR}>:-Werror>>)
