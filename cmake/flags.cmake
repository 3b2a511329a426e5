# Adds flags, spelt as for GCC, to a target's C++ files.
function(lanerng_options target)
  lanerng_spell(flags ${ARGN})
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
endfunction()

if(LANERNG_SANITIZE)
  set(lanerng_sanitizer_flags -fsanitize=${LANERNG_SANITIZE} -fno-sanitize-recover=all)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${lanerng_sanitizer_flags}>")
  add_link_options(-fsanitize=${LANERNG_SANITIZE})
endif()

# Warnings, and exact arithmetic. These come after a parent project's flags, and so overrule them.
function(lanerng_compile target)
  set(flags -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
            -fno-fast-math -ffp-contract=off -fno-math-errno)
  if(LANERNG_WERROR AND NOT LANERNG_SANITIZE) # The sanitizers make GCC warn of faults that are not there.
    list(APPEND flags -Werror)
  endif()
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    list(APPEND flags -fconstexpr-steps=100000000) # For the jump tables.
    list(APPEND flags -Wno-unknown-warning-option -Wno-overriding-t-option -Wno-overriding-option)
  else()
    list(APPEND flags --param=ggc-min-heapsize=393216) # GCC then collects less garbage, and ends sooner.
  endif()
  target_compile_features(${target} PRIVATE cxx_std_20)
  lanerng_options(${target} ${flags})
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${lanerng_system_flags}>")

  set(cuda_flags -Xcompiler=-Wall,-Wextra,-fno-fast-math,-ffp-contract=off)
  if(LANERNG_WERROR)
    list(APPEND cuda_flags -Werror=all-warnings)
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${cuda_flags}>")
endfunction()

# For code that parses flags and writes reports, whose time to compile matters more than its speed.
function(lanerng_compile_quickly target)
  lanerng_compile(${target})
  lanerng_spell(level -O1)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${level}>)
  lanerng_precompile(${target})
endfunction()

# In a shared build, exports only what the public headers declare: see src/exports.hpp.
function(lanerng_hide_internals target)
  if(BUILD_SHARED_LIBS AND NOT WIN32)
    set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden CUDA_VISIBILITY_PRESET hidden
      VISIBILITY_INLINES_HIDDEN ON)
    target_precompile_headers(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:${PROJECT_SOURCE_DIR}/src/exports.hpp>)
  endif()
endfunction()

# For one of the installed libraries. Those beside the core take its hidden helpers from a static copy.
function(lanerng_export target)
  lanerng_hide_internals(${target})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  if(BUILD_SHARED_LIBS)
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:lanerng_internals>)
    target_link_options(${target} PRIVATE ${lanerng_export_flags})
  endif()
endfunction()

# Precompiles the standard headers, and any others that are named. A unity build reads a target's
# headers only once, so there it does so only for named headers, which several targets share.
function(lanerng_precompile target)
  if(LANERNG_PRECOMPILE AND (ARGN OR NOT CMAKE_UNITY_BUILD))
    target_precompile_headers(${target} PRIVATE <algorithm> <charconv> <cmath> <filesystem>
      <functional> <map> <memory> <numeric> <optional> <ranges> <sstream> <string> <vector> ${ARGN})
  endif()
endfunction()
