add_library(lanerng_mpi integrate.cpp)
add_library(lanerng::mpi ALIAS lanerng_mpi)
lanerng_compile(lanerng_mpi)
target_link_libraries(lanerng_mpi PUBLIC lanerng MPI::MPI_CXX)
set_target_properties(lanerng_mpi PROPERTIES EXPORT_NAME mpi POSITION_INDEPENDENT_CODE ON
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

if(LANERNG_BUILD_CLI)
  add_executable(lanerng_mpi_cli generate.cpp main.cpp)
  lanerng_compile(lanerng_mpi_cli)
  set_target_properties(lanerng_mpi_cli PROPERTIES OUTPUT_NAME lanerng-mpi)
  target_link_libraries(lanerng_mpi_cli PRIVATE lanerng_commands MPI::MPI_CXX)
endif()
