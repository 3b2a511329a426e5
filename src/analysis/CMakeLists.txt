# Boost.Math and Boost.Multiprecision are only headers, and only these files see them.
lanerng_headers(boost_includes BOOST "boostorg/config;boostorg/math;boostorg/multiprecision" boost-1.86.0)
set(boost_definitions BOOST_NO_CXX98_FUNCTION_BASE=) # Older releases use a class that libc++ has dropped.
if(NOT LANERNG_BOOST_INCLUDE_DIR)
  list(APPEND boost_definitions BOOST_MATH_STANDALONE BOOST_MP_STANDALONE)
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
