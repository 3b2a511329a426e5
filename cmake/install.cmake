include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/lanerng)

install(TARGETS lanerng EXPORT lanerng-targets)
install(TARGETS lanerng_cuda EXPORT lanerng-cuda-targets)
install(DIRECTORY include/lanerng TYPE INCLUDE)
install(FILES LICENSE README.md TYPE DOC)
if(LANERNG_BUILD_CLI)
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  if(BUILD_SHARED_LIBS)
    set_target_properties(lanerng_cli PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
  endif()
  install(TARGETS lanerng_cli)
endif()

install(EXPORT lanerng-targets NAMESPACE lanerng:: DESTINATION ${package_dir})
install(EXPORT lanerng-cuda-targets NAMESPACE lanerng:: DESTINATION ${package_dir})
configure_package_config_file(cmake/lanerng-config.cmake.in lanerng-config.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(lanerng-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/lanerng-config.cmake
              ${PROJECT_BINARY_DIR}/lanerng-config-version.cmake DESTINATION ${package_dir})
