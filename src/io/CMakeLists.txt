lanerng_headers(fast_float FAST_FLOAT fastfloat/fast_float v8.0.2)
lanerng_headers(utfcpp UTFCPP nemtrif/utfcpp v4.0.6 source)

add_library(lanerng_io STATIC
  binary_reader.cpp csv_cells.cpp csv_dialect.cpp csv_reader.cpp headings.cpp input_file.cpp
  lattice_plot.cpp output_file.cpp reading.cpp real_text.cpp row_order.cpp sample_plot.cpp sheet.cpp
  sheet_layout.cpp sheet_titles.cpp svg.cpp text_reader.cpp weight_table.cpp writers.cpp)
lanerng_compile_quickly(lanerng_io)
target_link_libraries(lanerng_io PUBLIC lanerng_internals lanerng_analysis)
target_include_directories(lanerng_io SYSTEM PRIVATE ${fast_float} PUBLIC ${utfcpp})
