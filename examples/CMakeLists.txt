# Each example checks its own answer, and is a test.
foreach(name tour pi european_option asian_option posterior queue newspaper photons)
  add_executable(${name} ${name}.cpp)
  lanerng_compile(${name})
  target_link_libraries(${name} PRIVATE lanerng::lanerng)
  add_test(NAME Example.${name} COMMAND ${name})
endforeach()

if(lanerng_has_mpi) # tests/cli/test_mpi.py runs it.
  add_executable(langevin langevin.cpp)
  lanerng_compile(langevin)
  target_link_libraries(langevin PRIVATE lanerng::lanerng MPI::MPI_CXX)
endif()

if(lanerng_has_cuda)
  add_executable(random_walk random_walk.cu)
  lanerng_compile(random_walk)
  target_link_libraries(random_walk PRIVATE lanerng::cuda)
  add_test(NAME Device.Example.random_walk COMMAND random_walk)
  set_tests_properties(Device.Example.random_walk PROPERTIES SKIP_RETURN_CODE 77)
endif()
