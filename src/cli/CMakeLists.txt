lanerng_require(CLI11 CLIUtils/CLI11 v2.5.0 SOURCE_SUBDIR include)

# All but main(), so that tests can reach the parsers.
add_library(lanerng_commands STATIC
  commands/bench.cpp commands/check.cpp commands/generate.cpp commands/info.cpp commands/inspect.cpp
  commands/output_job.cpp commands/progress.cpp commands/source.cpp commands/verify.cpp
  flags/classic_engines.cpp flags/command_line.cpp flags/distribution.cpp flags/formats.cpp
  flags/numbers.cpp flags/start.cpp flags/table.cpp)
lanerng_compile_quickly(lanerng_commands)
set_source_files_properties(flags/command_line.cpp PROPERTIES COMPILE_OPTIONS -O0 # It is mostly CLI11.
  SKIP_PRECOMPILE_HEADERS ON)
target_include_directories(lanerng_commands PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(lanerng_commands PUBLIC lanerng_io lanerng_cuda Threads::Threads)
if(CLI11_FOUND)
  target_link_libraries(lanerng_commands PRIVATE CLI11::CLI11)
else()
  target_include_directories(lanerng_commands SYSTEM PRIVATE ${cli11_SOURCE_DIR}/include)
endif()

add_executable(lanerng_cli main.cpp)
lanerng_compile(lanerng_cli)
set_target_properties(lanerng_cli PROPERTIES OUTPUT_NAME lanerng)
target_link_libraries(lanerng_cli PRIVATE lanerng_commands)
