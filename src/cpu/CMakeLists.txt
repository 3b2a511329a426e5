# The kernels, once for each instruction set.

# Names an instruction set, the processors that may have it, and the features that it needs. Each
# feature is both a compiler's -m flag and a member of X86Features. The set is built unless
# LANERNG_SIMD or LANERNG_<NAME> is off. dispatch.cpp reads a line for it from isas.inc.
macro(lanerng_isa name processors)
  string(TOUPPER LANERNG_${name} option)
  if(lanerng_processor MATCHES "^(${processors})$" AND (LANERNG_SIMD OR NOT isas)
     AND (${option} OR NOT DEFINED ${option}))
    list(APPEND isas ${name})
    set(features ${ARGN})
    list(TRANSFORM features PREPEND -m OUTPUT_VARIABLE ${name}_flags)
    lanerng_spell(${name}_flags ${${name}_flags})
    list(TRANSFORM features REPLACE ".+" " && detail::x86_features().\\0")
    list(JOIN features "" features)
    string(APPEND isa_lines "LANERNG_BUILT(${name}, true${features})\n")
  else()
    string(APPEND isa_lines "LANERNG_NOT_BUILT(${name})\n")
  endif()
endmacro()

# The instruction sets. Of those that a CPU runs, the last is the fastest.
set(isas)
set(isa_lines)
set(x86 "x86_64|AMD64|amd64")
lanerng_isa(scalar ".*")
lanerng_isa(avx2 ${x86} avx2 fma popcnt)
lanerng_isa(avx512 ${x86} avx2 fma popcnt avx512f avx512cd avx512dq avx512vl)
lanerng_isa(neon "aarch64|arm64|ARM64")
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/src/isas.inc CONTENT "${isa_lines}" @ONLY)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 warns about the deliberately undefined vectors in its own intrinsics.
  list(APPEND avx512_flags -Wno-uninitialized -Wno-maybe-uninitialized)
else()
  # With 16 registers, Clang's scheduler would put a pack's interleaved chains one after another.
  list(APPEND avx2_flags -mllvm -enable-misched=false)
endif()

# Only the kernels that LANERNG_SANITIZED_KERNELS names get the sanitizers. Their checks for undefined
# behaviour and for scopes would multiply the time to compile these formulas.
set(sanitized_flags)
if(LANERNG_SANITIZE)
  set(sanitized_flags ${lanerng_sanitizer_flags} -fno-sanitize=undefined -fno-sanitize-address-use-after-scope
    -UNDEBUG -Wno-error)
  set_property(DIRECTORY PROPERTY COMPILE_OPTIONS)
  set(LANERNG_SANITIZE "")
endif()

# The kernels are optimised in every build type, and never at link time. All that they call is then
# inlined, and no function built for one instruction set can reach a CPU that lacks it.
add_library(lanerng_kernels OBJECT)
file(GLOB engine_tiles CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/src engines/*.hpp)
foreach(isa IN LISTS isas)
  lanerng_shards(shards ${isa} .cpp 1 cpu/isa/${isa}.hpp cpu/kernels/samplers.hpp)
  list(APPEND shards ${CMAKE_CURRENT_BINARY_DIR}/shards/${isa}_operations.cpp)
  lanerng_write_source(${CMAKE_CURRENT_BINARY_DIR}/shards/${isa}_operations.cpp
    "cpu/isa/${isa}.hpp;cpu/kernels/operations.hpp;cpu/kernels/orders.hpp" "")
  set(table ${CMAKE_CURRENT_BINARY_DIR}/shards/${isa}_engines.cpp)
  lanerng_write_source(${table} "cpu/isa/${isa}.hpp;${engine_tiles};cpu/isa/make_table.hpp" "")
  target_sources(lanerng_kernels PRIVATE ${shards} ${table})
  foreach(source IN LISTS shards table)
    set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS "${${isa}_flags}")
    if(source MATCHES "/shards/(${LANERNG_SANITIZED_KERNELS})[^/]*$")
      set_property(SOURCE ${source} APPEND PROPERTY COMPILE_OPTIONS ${sanitized_flags})
    endif()
  endforeach()
endforeach()
lanerng_compile(lanerng_kernels)
lanerng_options(lanerng_kernels -O2 -g0 -fno-lto -fno-tree-slp-vectorize)
target_compile_options(lanerng_kernels PRIVATE # These only shorten the build.
  "$<$<CXX_COMPILER_ID:GNU>:--param=sccvn-max-alias-queries-per-access=100;--param=dse-max-alias-queries-per-store=32>")
target_compile_definitions(lanerng_kernels PRIVATE NDEBUG)
# Without the flags that those overrule, every build type has the same command, and a compiler cache
# can serve one from another.
foreach(type IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
  string(TOUPPER CMAKE_CXX_FLAGS_${type} flags)
  string(REPLACE " " ";" kept "${${flags}}")
  list(FILTER kept EXCLUDE REGEX "^[-/](O[0-3dgs]|Ob[0-3]|RTC1|g|DNDEBUG|D_GLIBCXX_ASSERTIONS)$")
  list(JOIN kept " " ${flags})
endforeach()
set_target_properties(lanerng_kernels PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
  UNITY_BUILD OFF)
target_include_directories(lanerng_kernels PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(lanerng_kernels SYSTEM PRIVATE ${lanerng_xsimd})
