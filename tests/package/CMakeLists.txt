# A user's project. It finds an installed kahan, or fetches one if KAHAN_URL is given.
cmake_minimum_required(VERSION 3.21)
project(consumer CXX)

if(KAHAN_URL)
  include(FetchContent)
  set(before "${CMAKE_CXX_FLAGS};${CMAKE_BUILD_TYPE};${CMAKE_CXX_STANDARD}")
  FetchContent_Declare(kahan GIT_REPOSITORY ${KAHAN_URL} GIT_TAG main)
  FetchContent_MakeAvailable(kahan)
  if(TARGET kahan_tests OR NOT before STREQUAL "${CMAKE_CXX_FLAGS};${CMAKE_BUILD_TYPE};${CMAKE_CXX_STANDARD}")
    message(FATAL_ERROR "kahan has brought its tests, or changed this project's settings")
  endif()
else()
  find_package(kahan 0.1 REQUIRED)
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE kahan::kahan)

enable_testing()
add_test(NAME consumer COMMAND consumer)
kahan_add_claims(claims)
