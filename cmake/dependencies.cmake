# Each dependency is the installed package if there is one, and otherwise a pinned release.
include(FetchContent)

# A macro, so that what find_package sets is visible to the caller.
macro(lanerng_require package repository tag)
  find_package(${package} CONFIG QUIET)
  if(NOT ${package}_FOUND)
    message(STATUS "${package} is not installed; fetching ${tag}")
    FetchContent_Declare(${package}
      GIT_REPOSITORY https://github.com/${repository}.git GIT_TAG ${tag} GIT_SHALLOW TRUE)
    FetchContent_MakeAvailable(${package})
  endif()
endmacro()

# These libraries are only headers, which our own headers never include. Taking just their directories
# keeps them out of the installed package, and lets a cross build use the host's copies.
find_path(LANERNG_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp DOC "The directory that holds xsimd/xsimd.hpp")
if(EXISTS ${LANERNG_XSIMD_INCLUDE_DIR}/xsimd/config/xsimd_config.hpp)
  file(READ ${LANERNG_XSIMD_INCLUDE_DIR}/xsimd/config/xsimd_config.hpp config)
  string(REGEX MATCH "XSIMD_VERSION_MAJOR ([0-9]+)\n#define XSIMD_VERSION_MINOR ([0-9]+)" found "${config}")
  if(found AND "${CMAKE_MATCH_1}.${CMAKE_MATCH_2}" VERSION_LESS 8.1)
    message(STATUS "xsimd ${CMAKE_MATCH_1}.${CMAKE_MATCH_2} is passed over, since 8.1 or later is needed")
    set(LANERNG_XSIMD_INCLUDE_DIR LANERNG_XSIMD_INCLUDE_DIR-NOTFOUND CACHE PATH "" FORCE)
  endif()
endif()
if(SKBUILD AND NOT LANERNG_XSIMD_INCLUDE_DIR)
  execute_process(COMMAND ${Python_EXECUTABLE} -c
    "import importlib.util as u; print(u.find_spec('pythran').submodule_search_locations[0])"
    OUTPUT_VARIABLE pythran OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  find_path(LANERNG_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp HINTS ${pythran} NO_DEFAULT_PATH)
endif()
find_path(LANERNG_BOOST_INCLUDE_DIR boost/multiprecision/cpp_int.hpp)
find_path(LANERNG_CLI11_INCLUDE_DIR CLI/CLI.hpp)
find_path(LANERNG_FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h)
find_path(LANERNG_JSON_INCLUDE_DIR nlohmann/json.hpp)
find_path(LANERNG_UTFCPP_INCLUDE_DIR utf8/checked.h PATH_SUFFIXES utf8cpp)

foreach(library BOOST CLI11 FAST_FLOAT JSON UTFCPP)
  if(LANERNG_BUILD_CLI STREQUAL "AUTO" AND NOT LANERNG_${library}_INCLUDE_DIR)
    message(STATUS "The command: left out, since LANERNG_${library}_INCLUDE_DIR is not found")
    set(LANERNG_BUILD_CLI OFF)
  endif()
endforeach()

# Sets `result` to the directory of one of those, or else fetches its repositories from GitHub.
# A last argument names the folder of their headers, if that is not `include`.
function(lanerng_headers result name repositories tag)
  set(directories ${LANERNG_${name}_INCLUDE_DIR})
  if(NOT directories)
    set(directories)
    set(folder include ${ARGN})
    list(GET folder -1 folder)
    foreach(repository IN LISTS repositories)
      message(STATUS "${repository} is not installed; fetching ${tag}")
      get_filename_component(part ${repository} NAME)
      FetchContent_Declare(${part} GIT_REPOSITORY https://github.com/${repository}.git GIT_TAG ${tag}
        GIT_SHALLOW TRUE SOURCE_SUBDIR ${folder})
      FetchContent_MakeAvailable(${part})
      FetchContent_GetProperties(${part} SOURCE_DIR source)
      list(APPEND directories ${source}/${folder})
    endforeach()
  endif()
  set(${result} ${directories} PARENT_SCOPE)
endfunction()

lanerng_headers(lanerng_xsimd XSIMD xtensor-stack/xsimd 13.2.0)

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
