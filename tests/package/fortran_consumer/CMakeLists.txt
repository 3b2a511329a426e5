# A user's project that enables only Fortran.
cmake_minimum_required(VERSION 3.25)
project(fortran_consumer LANGUAGES Fortran)
find_package(lanerng REQUIRED COMPONENTS fortran)
add_executable(consumer ../../../examples/normals.f90)
target_link_libraries(consumer PRIVATE lanerng::fortran)
