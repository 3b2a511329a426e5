# Kernels compile in shards, so that they build side by side, and editing a distribution rebuilds
# only its own shard. The catalogue says which shard each distribution is in.
set(lanerng_catalogue ${PROJECT_SOURCE_DIR}/include/lanerng/distributions/detail/list.hpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${lanerng_catalogue})

# A GPU's kernels take longer, so each of its shards is cut again: see Planners in src/cuda/jobs.hpp.
set(lanerng_gpu_parts 2)

# A build that is made only once gains nothing from small shards, and parses the headers for each.
set(LANERNG_JOINED_SHARDS "" CACHE STRING "The back ends, such as cuda or neon, whose shards are joined")
mark_as_advanced(LANERNG_JOINED_SHARDS)

# Writes a source that starts with the headers, unless it is there and the same.
function(lanerng_write_source path headers body)
  list(TRANSFORM headers REPLACE "^(.+)$" "#include \"\\1\"\n")
  list(JOIN headers "" includes)
  file(CONFIGURE OUTPUT ${path} CONTENT "// Made by cmake/shards.cmake.\n${includes}\n${body}" @ONLY)
endfunction()

# Sets `result` to the sources of a back end's shards. The remaining arguments are the headers that
# each starts with, which define LANERNG_DEFINE_KERNELS. A shard is that many files, which
# LANERNG_PART numbers from 0.
function(lanerng_shards result back_end ending parts)
  file(READ ${lanerng_catalogue} text)
  set(pattern "X\\(([A-Za-z0-9]+), ([a-z0-9_]+), ([a-z_]+)\\)")
  string(REGEX MATCHALL "${pattern}" lines "${text}")
  set(shards)
  foreach(line IN LISTS lines)
    string(REGEX MATCH "${pattern}" line "${line}")
    set(shard ${CMAKE_MATCH_3})
    if(back_end IN_LIST LANERNG_JOINED_SHARDS AND NOT shard STREQUAL "basic") # A test reads that one.
      set(shard others)
    endif()
    list(APPEND shards ${shard})
    list(APPEND headers_of_${shard} lanerng/distributions/${CMAKE_MATCH_2}.hpp)
    string(APPEND body_of_${shard} "LANERNG_DEFINE_KERNELS(${CMAKE_MATCH_1}, ${CMAKE_MATCH_2})\n")
  endforeach()
  list(REMOVE_DUPLICATES shards)
  math(EXPR last_part "${parts} - 1")
  set(sources)
  foreach(shard IN LISTS shards)
    foreach(part RANGE ${last_part})
      set(path ${CMAKE_CURRENT_BINARY_DIR}/shards/${back_end}_${shard}_${part}${ending})
      lanerng_write_source(${path} "${ARGN};${headers_of_${shard}}"
        "#define LANERNG_PART ${part}\n${body_of_${shard}}")
      list(APPEND sources ${path})
    endforeach()
  endforeach()
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  set(${result} ${sources} PARENT_SCOPE)
endfunction()
