# A user's project that enables only C.
cmake_minimum_required(VERSION 3.25)
project(c_consumer LANGUAGES C)
find_package(lanerng REQUIRED)
add_executable(consumer ../../../examples/normals.c)
target_link_libraries(consumer PRIVATE lanerng::lanerng)
