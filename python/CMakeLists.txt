find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_native NB_SUPPRESS_WARNINGS NOMINSIZE native.cpp bit_generator.cpp integration.cpp
  like_numpy.cpp orders.cpp sampling.cpp)
lanerng_compile(_native)
target_link_libraries(_native PRIVATE lanerng)
if(SKBUILD)
  install(TARGETS _native LIBRARY DESTINATION lanerng)
  return()
endif()

# A package in the build tree, for the tests.
set(package ${CMAKE_CURRENT_BINARY_DIR}/lanerng)
set_target_properties(_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS lanerng/*.py)
foreach(source IN LISTS sources)
  configure_file(${source} ${package}/ COPYONLY)
endforeach()
if(BUILD_TESTING)
  add_test(NAME Python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
    ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  set_tests_properties(Python PROPERTIES
    ENVIRONMENT "PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR};LANERNG=$<TARGET_FILE:lanerng_cli>")
endif()
