set(CMAKE_UNITY_BUILD OFF) # Each file has its own `suite`.
set(BENCHMARK_ENABLE_TESTING OFF)
set(BENCHMARK_ENABLE_INSTALL OFF)
lanerng_require(benchmark google/benchmark v1.9.1)

add_executable(lanerng_bench main.cpp ours.cpp peer_std.cpp)
lanerng_compile(lanerng_bench)
target_link_libraries(lanerng_bench PRIVATE lanerng benchmark::benchmark)

# Peers that are headers get every flag that helps them on this machine.
set(native -O3 -march=native -ffp-contract=fast)
set_source_files_properties(peer_std.cpp peer_boost.cpp peer_random123.cpp PROPERTIES COMPILE_OPTIONS "${native}")

# Adds peer_<name>.cpp if the header and each library are found. CMAKE_PREFIX_PATH says where.
function(lanerng_peer name header)
  find_path(${name}_include ${header} HINTS ${CUDAToolkit_INCLUDE_DIRS})
  set(libraries)
  foreach(library IN LISTS ARGN)
    string(REPLACE "|" ";" names ${library})
    list(GET names 0 first)
    find_library(${first}_library NAMES ${names} HINTS ${CUDAToolkit_LIBRARY_DIR})
    list(APPEND libraries ${${first}_library})
  endforeach()
  if("${${name}_include};${libraries}" MATCHES "NOTFOUND")
    message(STATUS "Benchmark peer ${name}: not found, and left out")
    return()
  endif()
  message(STATUS "Benchmark peer ${name}: found")
  target_sources(lanerng_bench PRIVATE peer_${name}.cpp)
  target_include_directories(lanerng_bench SYSTEM PRIVATE ${${name}_include})
  target_link_libraries(lanerng_bench PRIVATE ${libraries})
endfunction()

find_package(CUDAToolkit QUIET)
lanerng_peer(mkl mkl_vsl.h "mkl_rt|libmkl_rt.so.3|libmkl_rt.so.2")
lanerng_peer(curand curand.h curand)
lanerng_peer(gsl gsl/gsl_randist.h gsl gslcblas)
lanerng_peer(dsfmt dSFMT.h "dSFMT-19937|dSFMT")
lanerng_peer(boost boost/random.hpp)
lanerng_peer(random123 Random123/philox.h)

if(lanerng_has_fortran)
  add_executable(lanerng_bench_fortran single_draws.f90)
  target_link_libraries(lanerng_bench_fortran PRIVATE lanerng::fortran)
  set_target_properties(lanerng_bench_fortran PROPERTIES LINKER_LANGUAGE Fortran)
endif()

if(gsl_include AND gsl_library)
  add_executable(lanerng_bench_integration integration.cpp)
  lanerng_compile(lanerng_bench_integration)
  target_compile_options(lanerng_bench_integration PRIVATE ${native})
  target_include_directories(lanerng_bench_integration SYSTEM PRIVATE ${gsl_include})
  target_link_libraries(lanerng_bench_integration
    PRIVATE lanerng benchmark::benchmark ${gsl_library} ${gslcblas_library})
endif()

# peer_mkl.cpp overrides a function of oneMKL's.
set_target_properties(lanerng_bench PROPERTIES ENABLE_EXPORTS ON)
