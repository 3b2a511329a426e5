if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "lanerng needs GCC or Clang: its output bits depend on their flags")
endif()

if(LANERNG_SANITIZE)
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-fsanitize=${LANERNG_SANITIZE}>
                      $<$<COMPILE_LANGUAGE:CXX>:-fno-sanitize-recover=all>)
  add_link_options(-fsanitize=${LANERNG_SANITIZE})
endif()

# Warnings, and exact arithmetic. These come after a parent project's flags, and so overrule them.
function(lanerng_compile target)
  set(flags -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
            -fno-fast-math -ffp-contract=off -fno-math-errno)
  if(LANERNG_WERROR)
    list(APPEND flags -Werror)
  endif()
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    list(APPEND flags -fconstexpr-steps=100000000) # For the jump tables.
    list(APPEND flags -Wno-unknown-warning-option -Wno-overriding-t-option -Wno-overriding-option)
  endif()
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")

  set(cuda_flags -Xcompiler=-Wall,-Wextra,-fno-fast-math,-ffp-contract=off)
  if(LANERNG_WERROR)
    list(APPEND cuda_flags -Werror=all-warnings)
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${cuda_flags}>")
endfunction()

# For code that parses flags and writes reports, whose time to compile matters more than its speed.
function(lanerng_compile_quickly target)
  lanerng_compile(${target})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  lanerng_precompile(${target})
endfunction()

function(lanerng_precompile target)
  if(LANERNG_PRECOMPILE)
    target_precompile_headers(${target} PRIVATE <algorithm> <charconv> <cmath> <filesystem>
      <functional> <map> <memory> <numeric> <optional> <ranges> <sstream> <string> <vector> ${ARGN})
  endif()
endfunction()
