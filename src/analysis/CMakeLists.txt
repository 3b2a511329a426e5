# Boost.Math and Boost.Multiprecision are only headers, and only these files see them.
find_path(LANERNG_BOOST_INCLUDE_DIR boost/multiprecision/cpp_int.hpp)
set(boost_includes ${LANERNG_BOOST_INCLUDE_DIR})
set(boost_definitions)
if(NOT LANERNG_BOOST_INCLUDE_DIR)
  message(STATUS "Boost is not installed; fetching parts of 1.86.0")
  set(boost_includes)
  set(boost_definitions BOOST_MATH_STANDALONE BOOST_MP_STANDALONE)
  foreach(part config math multiprecision)
    FetchContent_Declare(boost_${part} GIT_REPOSITORY https://github.com/boostorg/${part}.git
      GIT_TAG boost-1.86.0 GIT_SHALLOW TRUE SOURCE_SUBDIR include)
    FetchContent_MakeAvailable(boost_${part})
    list(APPEND boost_includes ${boost_${part}_SOURCE_DIR}/include)
  endforeach()
endif()

add_library(lanerng_analysis
  laws.cpp summed_laws.cpp period.cpp sample_counts.cpp sample_report.cpp sample_test.cpp spectral.cpp streams.cpp)
add_library(lanerng::analysis ALIAS lanerng_analysis)
lanerng_compile_quickly(lanerng_analysis)
target_link_libraries(lanerng_analysis PUBLIC lanerng)
target_include_directories(lanerng_analysis SYSTEM PRIVATE ${boost_includes})
target_compile_definitions(lanerng_analysis PRIVATE ${boost_definitions}
  BOOST_MATH_PROMOTE_DOUBLE_POLICY=false BOOST_MATH_OVERFLOW_ERROR_POLICY=ignore_error)
set_target_properties(lanerng_analysis PROPERTIES EXPORT_NAME analysis)
lanerng_export(lanerng_analysis)
