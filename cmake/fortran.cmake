# Sets lanerng_has_fortran, and enables the language if it is true.
set(lanerng_has_fortran OFF)
if(NOT LANERNG_FORTRAN)
  return()
endif()

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER AND NOT CMAKE_CROSSCOMPILING) # The build runs a program that writes the methods.
  enable_language(Fortran)
  set(lanerng_has_fortran ON)
elseif(LANERNG_FORTRAN STREQUAL "AUTO")
  message(STATUS "Fortran module: left out, since there is no native Fortran compiler")
else()
  message(FATAL_ERROR "LANERNG_FORTRAN is ${LANERNG_FORTRAN}, but there is no native Fortran compiler")
endif()
