option(LANERNG_GOLDEN_ONLY "Of the tests, build only the golden hashes, which need no library" OFF)
include_directories(.)
add_compile_definitions(LANERNG_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")

# These levels build two to three times as fast as the library's.
if(LANERNG_SANITIZE)
  set(test_level -Og)
else()
  set(test_level -O1)
endif()

add_executable(golden golden.cpp)
lanerng_compile(golden)
if(LANERNG_SANITIZE OR CMAKE_BUILD_TYPE STREQUAL Release)
  lanerng_options(golden ${test_level})
endif()
target_link_libraries(golden PRIVATE lanerng)
add_test(NAME Golden.EveryInstructionSetGivesTheStoredHashes COMMAND golden)

if(LINUX AND NOT LANERNG_SANITIZE)
  add_test(NAME Build.KernelsExportOnlyTheirTables COMMAND_EXPAND_LISTS
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check_symbols.sh ${CMAKE_NM} $<TARGET_OBJECTS:lanerng_kernels>)
endif()
if(LANERNG_GOLDEN_ONLY)
  return()
endif()

# Registers a test that reports itself skipped.
function(lanerng_skip name reason)
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E echo "skipped: ${reason}")
  set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "skipped")
endfunction()

add_executable(fused_test distributions/fused_test.cpp)
lanerng_compile(fused_test)
target_link_libraries(fused_test PRIVATE lanerng_internals)
add_test(NAME Fused.TheSoftwareFormAgreesWithTheInstruction COMMAND fused_test)
set_tests_properties(Fused.TheSoftwareFormAgreesWithTheInstruction PROPERTIES SKIP_REGULAR_EXPRESSION "skipped")

lanerng_spell(c_warnings -Wall -Wextra -Wpedantic)
foreach(name interface keyed density)
  add_executable(c_${name}_test c/${name}_test.c)
  set_target_properties(c_${name}_test PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
  target_compile_options(c_${name}_test PRIVATE ${c_warnings} $<$<BOOL:${LANERNG_WERROR}>:-Werror>)
  target_link_libraries(c_${name}_test PRIVATE lanerng $<$<BOOL:${UNIX}>:m>)
  add_test(NAME C.${name} COMMAND c_${name}_test)
endforeach()

if(NOT LINUX)
  lanerng_skip(OtherTests "they are written for Linux")
  return()
endif()

set(INSTALL_GTEST OFF)
lanerng_require(GTest google/googletest v1.15.2)
include(GoogleTest)

add_library(test_support STATIC support/variants.cpp)
lanerng_compile(test_support)
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR}/src .)
target_link_libraries(test_support PUBLIC lanerng_internals GTest::gmock GTest::gtest_main Threads::Threads)
target_compile_options(test_support PUBLIC $<$<COMPILE_LANGUAGE:CXX>:${test_level}>)
lanerng_precompile(test_support <gmock/gmock.h> <lanerng/lanerng.hpp>)

function(lanerng_gtest name)
  add_executable(${name} ${ARGN})
  if(LANERNG_PRECOMPILE)
    target_precompile_headers(${name} REUSE_FROM test_support)
  endif()
  lanerng_compile(${name})
  target_link_libraries(${name} PRIVATE test_support)
  gtest_discover_tests(${name} NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()

lanerng_gtest(library_tests
  engines/engine_test.cpp engines/halved_test.cpp engines/wide_engine_test.cpp fill/buffered_test.cpp fill/children_test.cpp
  fill/fill_each_test.cpp fill/fill_test.cpp fill/orders_test.cpp fill/registry_test.cpp fill/sobol_test.cpp
  fill/generator_test.cpp distributions/integer_test.cpp
  distributions/real_test.cpp fill/saved_state_test.cpp fill/small_type_test.cpp)
lanerng_gtest(integration_tests integration/genz_test.cpp integration/honesty_test.cpp
  integration/grid_test.cpp integration/integration_test.cpp
  integration/several_values_test.cpp integration/sobol_method_test.cpp integration/vegas_test.cpp)
set_target_properties(integration_tests PROPERTIES UNITY_BUILD OFF) # Each file has its own `run` and `square`.
lanerng_gtest(formula_tests formula/formula_test.cpp)
lanerng_gtest(order_tests fill/categorical_test.cpp fill/permutation_test.cpp)
lanerng_gtest(distribution_tests distributions/conventions_test.cpp distributions/hard_case_test.cpp distributions/multivariate_test.cpp distributions/user_defined_test.cpp
  distributions/rare_test.cpp distributions/ziggurat_test.cpp)
find_path(BOOST_MATH_INCLUDE_DIR boost/math/distributions.hpp)
if(BOOST_MATH_INCLUDE_DIR)
  lanerng_gtest(fit_tests distributions/fit_test.cpp distributions/inversion_test.cpp
    distributions/vector_fit_test.cpp support/fit.cpp)
  # This only counts values into bins, which under the sanitizers would take longer than making them.
  set_source_files_properties(support/fit.cpp PROPERTIES
    COMPILE_OPTIONS "-O2;-fno-sanitize=all" SKIP_PRECOMPILE_HEADERS ON)
  target_include_directories(fit_tests SYSTEM PRIVATE ${BOOST_MATH_INCLUDE_DIR})
else()
  lanerng_skip(Fit "Boost.Math is not installed")
endif()
add_executable(every_word distributions/every_word.cpp)
lanerng_compile(every_word)
target_include_directories(every_word PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(every_word PRIVATE lanerng_internals)
add_test(NAME Accuracy.OfFloatsFromOneWordInAThousand COMMAND every_word 997)
lanerng_gtest(thread_tests fill/keyed_test.cpp fill/part_test.cpp fill/substreams_test.cpp fill/threads_test.cpp)

find_package(GSL QUIET)
if(GSL_FOUND)
  lanerng_gtest(classic_tests engines/classic_test.cpp)
  target_link_libraries(classic_tests PRIVATE GSL::gsl)
else()
  lanerng_skip(Classic "GSL is not installed")
endif()

if(lanerng_has_mpi) # cli/test_mpi.py runs it.
  add_executable(mpi_tests mpi/integration_test.cpp)
  lanerng_compile(mpi_tests)
  target_link_libraries(mpi_tests PRIVATE test_support lanerng::mpi)
  add_library(mpi_open_spy MODULE mpi/open_spy.cpp)
  lanerng_compile(mpi_open_spy)
  target_link_libraries(mpi_open_spy PRIVATE MPI::MPI_CXX)
  set_target_properties(mpi_open_spy PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()

add_test(NAME Docs.TheSamplesCompileAndRun COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check_docs.sh
  ${CMAKE_CXX_COMPILER} ${PROJECT_BINARY_DIR})
if(LANERNG_SANITIZE OR NOT LANERNG_BUILD_CLI)
  set_tests_properties(Docs.TheSamplesCompileAndRun PROPERTIES DISABLED ON)
endif()

add_test(NAME Build.MistakesGetAPlainLine
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check_mistakes.sh ${CMAKE_CXX_COMPILER})

# For checks that take too long for CI.
foreach(source engines/battery_feed.cpp distributions/census.cpp integration/honesty_census.cpp)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  lanerng_compile(${name})
  target_link_libraries(${name} PRIVATE lanerng)
endforeach()

# Such a test runs only if asked for, as by `scripts/test -C long -L honesty -V`. It builds its program first.
function(lanerng_long_test name label program)
  if(NOT TEST Long.Build.${program})
    add_test(NAME Long.Build.${program} CONFIGURATIONS long
      COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target ${program})
    set_tests_properties(Long.Build.${program} PROPERTIES FIXTURES_SETUP ${program} RUN_SERIAL ON)
  endif()
  add_test(NAME Long.${name} CONFIGURATIONS long COMMAND ${PROJECT_BINARY_DIR}/bin/${program} ${ARGN})
  set_tests_properties(Long.${name} PROPERTIES LABELS ${label} FIXTURES_REQUIRED ${program} RUN_SERIAL ON TIMEOUT 7200)
endfunction()

lanerng_long_test(Honesty honesty honesty_census 1000 2100000)
lanerng_long_test(EveryWord every-word every_word)
foreach(curve normal exponential)
  lanerng_long_test(Census.xoshiro.${curve} census census xoshiro f64 ${curve} 1e11 2026)
  foreach(engine xoshiro-32 philox-32)
    lanerng_long_test(Census.${engine}.${curve} census census ${engine} f32 ${curve} 1e10 2026)
  endforeach()
endforeach()

if(lanerng_has_fortran)
  find_package(OpenMP COMPONENTS Fortran)
  find_program(LANERNG_VALGRIND valgrind)
  foreach(name module copies keyed density)
    if(name STREQUAL "copies" AND NOT OpenMP_Fortran_FOUND)
      lanerng_skip(Fortran.copies "this Fortran compiler has no OpenMP")
      continue()
    endif()
    add_executable(fortran_${name}_test c/${name}_test.f90)
    target_compile_options(fortran_${name}_test PRIVATE $<$<Fortran_COMPILER_ID:GNU>:-std=f2008>)
    target_link_libraries(fortran_${name}_test PRIVATE lanerng::fortran)
    set_target_properties(fortran_${name}_test PROPERTIES LINKER_LANGUAGE Fortran)
    add_test(NAME Fortran.${name} COMMAND fortran_${name}_test)
    if(LANERNG_VALGRIND AND NOT LANERNG_SANITIZE)
      add_test(NAME Fortran.${name}.Valgrind COMMAND ${LANERNG_VALGRIND} --quiet --error-exitcode=1
        --leak-check=full --show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect
        $<TARGET_FILE:fortran_${name}_test>)
    else()
      lanerng_skip(Fortran.${name}.Valgrind "it needs Valgrind, and no sanitizer")
    endif()
  endforeach()
  if(OpenMP_Fortran_FOUND)
    target_link_libraries(fortran_copies_test PRIVATE OpenMP::OpenMP_Fortran)
  endif()
else()
  lanerng_skip(Fortran "this build has no Fortran")
endif()

add_subdirectory(cuda)

find_library(MPFR_LIBRARY mpfr)
find_path(MPFR_INCLUDE_DIR mpfr.h)
if(MPFR_LIBRARY AND MPFR_INCLUDE_DIR)
  lanerng_gtest(accuracy_tests distributions/accuracy_test.cpp formula/accuracy_test.cpp)
  target_include_directories(accuracy_tests SYSTEM PRIVATE ${MPFR_INCLUDE_DIR})
  target_link_libraries(accuracy_tests PRIVATE ${MPFR_LIBRARY})
else()
  lanerng_skip(Accuracy "MPFR is not installed")
endif()

if(NOT LANERNG_SANITIZE)
  add_executable(allocation_test fill/allocation_test.cpp)
  lanerng_compile(allocation_test)
  target_link_libraries(allocation_test PRIVATE lanerng)
  add_test(NAME Fill.AllocatesNothingOnOneThread COMMAND allocation_test)
endif()

if(LANERNG_BUILD_CLI)
  lanerng_gtest(command_tests io/fuzz_target.cpp analysis/inspection_test.cpp cli/numbers_test.cpp io/parser_test.cpp
    analysis/sample_test_test.cpp)
  target_link_libraries(command_tests PRIVATE lanerng_commands)

  # The first python3 on the path need not be the one that has the system's packages.
  function(has_test_modules result candidate)
    execute_process(COMMAND ${candidate} -c "import numpy, pytest, scipy"
      RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(NOT status EQUAL 0)
      set(${result} FALSE PARENT_SCOPE)
    endif()
  endfunction()
  find_program(LANERNG_TEST_PYTHON python3 VALIDATOR has_test_modules)
  file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.py)
  foreach(file IN LISTS cli_tests)
    get_filename_component(name ${file} NAME_WE)
    if(LANERNG_TEST_PYTHON)
      add_test(NAME CommandLine.${name}
        COMMAND ${LANERNG_TEST_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${file})
      set_tests_properties(CommandLine.${name} PROPERTIES
        ENVIRONMENT "LANERNG=$<TARGET_FILE:lanerng_cli>;LANERNG_SANITIZE=${LANERNG_SANITIZE}")
    else()
      lanerng_skip(CommandLine.${name} "no python3 has numpy, scipy and pytest")
    endif()
  endforeach()

  if(LANERNG_INSTALL AND NOT LANERNG_SANITIZE)
    add_test(NAME Build.TheInstalledPackageWorks
      COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check_install.sh ${PROJECT_BINARY_DIR}
              -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
              -DNVCC=${CMAKE_CUDA_COMPILER})
  endif()
endif()
