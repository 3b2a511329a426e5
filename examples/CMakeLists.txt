# Each example checks its own answer, and is a test.
foreach(name tour)
  add_executable(${name} ${name}.cpp)
  lanerng_compile(${name})
  target_link_libraries(${name} PRIVATE lanerng::lanerng)
  add_test(NAME Example.${name} COMMAND ${name})
endforeach()
