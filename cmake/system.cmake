# All that differs between operating systems and compilers' drivers.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "lanerng needs GCC or Clang, and this compiler is ${CMAKE_CXX_COMPILER_ID}. Its output "
    "bits depend on their flags, and it uses their 128-bit integers. On Windows, use MinGW-w64, or Visual "
    "Studio's clang-cl: cmake -T ClangCL, or cmake -G Ninja -DCMAKE_CXX_COMPILER=clang-cl.")
endif()
if(NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  message(FATAL_ERROR "lanerng needs a 64-bit target")
endif()

set(lanerng_processor ${CMAKE_SYSTEM_PROCESSOR})
set(lanerng_system_flags)
set(lanerng_system_libraries -pthread)
set(lanerng_export_flags) # For a shared library.

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  set(lanerng_system_sources system/posix.cpp system/linux.cpp system/cpu_quota.cpp)
  set(lanerng_export_flags LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
  set(lanerng_origin "$ORIGIN")
elseif(APPLE)
  set(lanerng_system_sources system/posix.cpp system/macos.cpp)
  set(lanerng_origin @loader_path)
  if(CMAKE_OSX_ARCHITECTURES MATCHES ";")
    message(FATAL_ERROR "Each processor has kernels of its own, so name only one in CMAKE_OSX_ARCHITECTURES")
  elseif(CMAKE_OSX_ARCHITECTURES)
    set(lanerng_processor ${CMAKE_OSX_ARCHITECTURES})
  endif()
elseif(WIN32)
  set(lanerng_system_sources system/windows.cpp)
  set(lanerng_system_flags -DNOMINMAX -DWIN32_LEAN_AND_MEAN -D_CRT_SECURE_NO_WARNINGS)
  set(CMAKE_WINDOWS_EXPORT_ALL_SYMBOLS ON)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC spills AVX registers as if the stack were aligned for them, which on Windows it is not
    # (its bug 54412). From binutils 2.38, the assembler can make every such move an unaligned one.
    list(APPEND lanerng_system_flags -Wa,-muse-unaligned-vector-move -Wa,-mbig-obj)
    list(APPEND lanerng_system_flags -Wno-attributes) # A DLL has no hidden visibility.
  elseif(CMAKE_CXX_SIMULATE_ID STREQUAL "MSVC")
    # Microsoft's runtime has no 128-bit division, but Clang's has.
    get_filename_component(llvm ${CMAKE_CXX_COMPILER} DIRECTORY)
    file(GLOB folders ${llvm}/../lib/clang/*/lib/windows ${llvm}/../lib/clang/*/lib/x86_64-pc-windows-msvc)
    find_library(LANERNG_CLANG_BUILTINS NAMES clang_rt.builtins-x86_64 clang_rt.builtins HINTS ${folders} REQUIRED)
    set(lanerng_system_libraries ${LANERNG_CLANG_BUILTINS})
  endif()
else()
  message(FATAL_ERROR "lanerng has no file in src/system for ${CMAKE_SYSTEM_NAME}")
endif()

# Sets `result` to GCC's flags as this compiler's driver spells them. clang-cl reads the ones that
# it passes on after its own, so they overrule a parent project's /fp:fast.
function(lanerng_spell result)
  set(flags ${ARGN})
  if(CMAKE_CXX_COMPILER_FRONTEND_VARIANT STREQUAL "MSVC")
    list(TRANSFORM flags PREPEND -clang:)
  endif()
  set(${result} ${flags} PARENT_SCOPE)
endfunction()

# A toolchain that links its own runtime into our binaries lists that runtime's licences in
# LANERNG_RUNTIME_NOTICES. Each is installed under the name of its folder.
function(lanerng_install_runtime_notices destination)
  foreach(notice IN LISTS LANERNG_RUNTIME_NOTICES)
    get_filename_component(folder ${notice} DIRECTORY)
    get_filename_component(name ${folder} NAME)
    install(FILES ${notice} DESTINATION ${destination} RENAME NOTICE-${name})
  endforeach()
endfunction()
