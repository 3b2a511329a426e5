lanerng_headers(cli11 CLI11 CLIUtils/CLI11 v2.5.0)
lanerng_headers(json JSON nlohmann/json v3.12.0)

# All but main(), so that tests can reach the parsers.
add_library(lanerng_commands STATIC
  commands/bench.cpp commands/check.cpp commands/generate.cpp commands/info.cpp commands/inspect.cpp
  commands/output_job.cpp commands/permutation_job.cpp commands/progress.cpp commands/source.cpp commands/verify.cpp
  flags/classic_engines.cpp flags/command_line.cpp flags/distribution.cpp flags/formats.cpp
  flags/numbers.cpp flags/start.cpp flags/table.cpp)
lanerng_compile_quickly(lanerng_commands)
lanerng_spell(level -O0) # That file is mostly CLI11.
set_source_files_properties(flags/command_line.cpp PROPERTIES COMPILE_OPTIONS ${level} SKIP_PRECOMPILE_HEADERS ON)
target_include_directories(lanerng_commands PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(lanerng_commands PUBLIC lanerng_io lanerng_cuda Threads::Threads)
target_include_directories(lanerng_commands SYSTEM PRIVATE ${cli11} ${json})

add_executable(lanerng_cli main.cpp)
lanerng_compile(lanerng_cli)
set_target_properties(lanerng_cli PROPERTIES OUTPUT_NAME lanerng)
target_link_libraries(lanerng_cli PRIVATE lanerng_commands)
