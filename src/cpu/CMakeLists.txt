# The kernels, once for each instruction set. Sets lanerng_isas to those that are built.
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
set(lanerng_isas ${isas} PARENT_SCOPE)

# The kernels are optimised in every build type, and never at link time. All that they call is then
# inlined, and no function built for one instruction set can reach a CPU that lacks it.
add_library(lanerng_kernels OBJECT)
file(GLOB engine_tiles CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/src engines/*.hpp)
foreach(isa IN LISTS isas)
  lanerng_shards(shards ${isa} .cpp 1 cpu/isa/${isa}.hpp cpu/kernels/samplers.hpp)
  set(table ${CMAKE_CURRENT_BINARY_DIR}/shards/${isa}_engines.cpp)
  lanerng_write_source(${table} "cpu/isa/${isa}.hpp;${engine_tiles};cpu/isa/make_table.hpp" "")
  set(each ${CMAKE_CURRENT_BINARY_DIR}/shards/${isa}_each.cpp)
  lanerng_write_source(${each} "cpu/isa/${isa}.hpp;cpu/kernels/each/make_table.hpp" "")
  target_sources(lanerng_kernels PRIVATE ${shards} ${table} ${each})
  set_source_files_properties(${shards} ${table} ${each} PROPERTIES COMPILE_OPTIONS "${${isa}_flags}")
endforeach()
lanerng_compile(lanerng_kernels)
target_compile_options(lanerng_kernels PRIVATE -O2 -g0 -fno-lto -fno-tree-slp-vectorize)
target_compile_options(lanerng_kernels PRIVATE # These only shorten the build.
  "$<$<CXX_COMPILER_ID:GNU>:--param=sccvn-max-alias-queries-per-access=100;--param=dse-max-alias-queries-per-store=32>")
if(LANERNG_SANITIZE) # These checks would multiply the time to compile these formulas.
  target_compile_options(lanerng_kernels PRIVATE -fno-sanitize=undefined -fno-sanitize-address-use-after-scope)
else()
  target_compile_definitions(lanerng_kernels PRIVATE NDEBUG)
endif()
# Without the flags that those overrule, every build type has the same command, and a compiler cache
# can serve one from another.
foreach(type IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
  string(TOUPPER CMAKE_CXX_FLAGS_${type} flags)
  string(REPLACE " " ";" kept "${${flags}}")
  list(FILTER kept EXCLUDE REGEX "^-(O[0-3gs]|g|DNDEBUG)$")
  list(JOIN kept " " ${flags})
endforeach()
set_target_properties(lanerng_kernels PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
  UNITY_BUILD OFF)
target_include_directories(lanerng_kernels PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(lanerng_kernels SYSTEM PRIVATE ${lanerng_xsimd})
