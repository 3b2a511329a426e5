find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

# nanobind uses the stable ABI from Python 3.12.
nanobind_add_module(_native NB_SUPPRESS_WARNINGS NOMINSIZE STABLE_ABI
  native.cpp bit_generator.cpp choices.cpp density.cpp device_jobs.cpp formulas.cpp integration.cpp keyed.cpp multinomial.cpp
  numba.cpp orders.cpp sampling.cpp short_calls.cpp tensors.cpp)
lanerng_compile(_native)
if(TARGET nanobind-static-abi3) # It expects stdio.h from Python.h, which then leaves that out.
  lanerng_options(nanobind-static-abi3 -includecstdio)
endif()
target_link_libraries(_native PRIVATE lanerng::cuda)
set_property(SOURCE tensors.cpp PROPERTY COMPILE_DEFINITIONS LANERNG_HAS_CUDA=$<BOOL:${lanerng_has_cuda}>)
if(SKBUILD)
  install(TARGETS _native LIBRARY DESTINATION lanerng)
  if(LANERNG_BUILD_CLI)
    install(TARGETS lanerng_cli DESTINATION ${SKBUILD_SCRIPTS_DIR})
  endif()
  lanerng_install_runtime_notices(${SKBUILD_METADATA_DIR}/licenses)
  return()
endif()

# Puts a package in that folder of the build tree, and has a test run pytest on it.
function(lanerng_test_package module folder test)
  set_target_properties(${module} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${folder}/lanerng)
  file(MAKE_DIRECTORY ${folder}/lanerng)
  file(GLOB sources CONFIGURE_DEPENDS lanerng/*.py)
  foreach(source IN LISTS sources)
    configure_file(${source} ${folder}/lanerng/ COPYONLY)
  endforeach()
  if(BUILD_TESTING)
    add_test(NAME ${test} COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${ARGN})
    set_tests_properties(${test} PROPERTIES WORKING_DIRECTORY ${folder}
      ENVIRONMENT "PYTHONPATH=${folder};LANERNG=$<TARGET_FILE:lanerng_cli>")
  endif()
endfunction()

lanerng_test_package(_native ${CMAKE_CURRENT_BINARY_DIR} Python ${CMAKE_CURRENT_SOURCE_DIR}/tests)
if(TARGET emulator) # The same objects, linked again.
  add_library(emulated__native MODULE $<TARGET_OBJECTS:_native>)
  get_target_property(libraries _native LINK_LIBRARIES)
  target_link_libraries(emulated__native PRIVATE emulator ${libraries})
  nanobind_extension(emulated__native)
  set_target_properties(emulated__native PROPERTIES OUTPUT_NAME _native)
  lanerng_test_package(emulated__native ${CMAKE_CURRENT_BINARY_DIR}/emulated Emulated.Python
    ${CMAKE_CURRENT_SOURCE_DIR}/tests/test_cuda.py)
  set_property(TEST Emulated.Python APPEND PROPERTY ENVIRONMENT LANERNG_NEEDS_GPU=1)
endif()
