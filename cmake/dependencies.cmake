# Each dependency is the installed package if there is one, and otherwise a pinned release.
include(FetchContent)

# A macro, so that what find_package sets is visible to the caller.
macro(lanerng_require package repository tag)
  find_package(${package} CONFIG QUIET)
  if(NOT ${package}_FOUND)
    message(STATUS "${package} is not installed; fetching ${tag}")
    FetchContent_Declare(${package}
      GIT_REPOSITORY https://github.com/${repository}.git GIT_TAG ${tag} GIT_SHALLOW TRUE
      ${ARGN})
    FetchContent_MakeAvailable(${package})
  endif()
endmacro()

# xsimd is only headers, and only the kernels see it. Taking just the directory keeps it out of the
# installed package, and lets a cross build use the host's copy.
find_path(LANERNG_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp DOC "The directory that holds xsimd/xsimd.hpp")
if(SKBUILD AND NOT LANERNG_XSIMD_INCLUDE_DIR)
  execute_process(COMMAND ${Python_EXECUTABLE} -c
    "import importlib.util as u; print(u.find_spec('pythran').submodule_search_locations[0])"
    OUTPUT_VARIABLE pythran OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  find_path(LANERNG_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp HINTS ${pythran})
endif()
if(LANERNG_XSIMD_INCLUDE_DIR)
  set(lanerng_xsimd ${LANERNG_XSIMD_INCLUDE_DIR})
else()
  message(STATUS "xsimd is not installed; fetching 13.2.0")
  FetchContent_Declare(xsimd
    GIT_REPOSITORY https://github.com/xtensor-stack/xsimd.git GIT_TAG 13.2.0 GIT_SHALLOW TRUE
    SOURCE_SUBDIR include)
  FetchContent_MakeAvailable(xsimd)
  set(lanerng_xsimd ${xsimd_SOURCE_DIR}/include)
endif()

find_package(Threads REQUIRED)

set(lanerng_has_mpi OFF)
if(LANERNG_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  if(MPI_CXX_FOUND)
    set(lanerng_has_mpi ON)
  elseif(NOT LANERNG_MPI STREQUAL "AUTO")
    message(FATAL_ERROR "LANERNG_MPI is ${LANERNG_MPI}, but MPI is not found")
  endif()
endif()
