cmake_minimum_required(VERSION 3.21)
project(kahan VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Exact computer algebra for Kahan's discretisation of quadratic ODEs")

option(KAHAN_TESTS "Build the tests, if Boost.Test is found" ${PROJECT_IS_TOP_LEVEL})
option(KAHAN_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)
option(KAHAN_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
endif()

include(cmake/Dependencies.cmake)
include(cmake/Options.cmake)

add_subdirectory(lib)
add_subdirectory(apps)
if(KAHAN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
