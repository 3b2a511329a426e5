lanerng_require(CLI11 CLIUtils/CLI11 v2.5.0 SOURCE_SUBDIR include)

# All but main(), so that tests can reach the parsers.
add_library(lanerng_commands STATIC
  bench.cpp binary_reader.cpp check.cpp classic_engines.cpp command_line.cpp csv_cells.cpp
  csv_dialect.cpp csv_reader.cpp distribution_flags.cpp formats.cpp generate.cpp generation.cpp
  headings.cpp info.cpp input_file.cpp inspect.cpp lattice_plot.cpp numbers.cpp output_file.cpp
  progress.cpp reading.cpp row_order.cpp sample_plot.cpp sheet.cpp sheet_layout.cpp sheet_titles.cpp
  source.cpp start_flags.cpp svg.cpp table_flags.cpp text_reader.cpp weight_table.cpp)
lanerng_compile(lanerng_commands)
target_include_directories(lanerng_commands PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(lanerng_commands PUBLIC lanerng lanerng_analysis lanerng_cuda Threads::Threads)
if(CLI11_FOUND)
  target_link_libraries(lanerng_commands PRIVATE CLI11::CLI11)
else()
  target_include_directories(lanerng_commands SYSTEM PRIVATE ${cli11_SOURCE_DIR}/include)
endif()

add_executable(lanerng_cli main.cpp)
lanerng_compile(lanerng_cli)
set_target_properties(lanerng_cli PROPERTIES OUTPUT_NAME lanerng)
target_link_libraries(lanerng_cli PRIVATE lanerng_commands)
