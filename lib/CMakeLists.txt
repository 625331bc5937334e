# A folder includes only those before it.
set(folders checker runtime text algebra algebra/modular algebra/kernel system print reader/text
            reader/grammar reader/doubts reader/programs reader/meaning reader method series proof
            geometry discovery theorems numerics codegen output api)
# The others spend their time in these, or in GiNaC and FLINT.
set(hot_folders text algebra/modular algebra/kernel print numerics)

add_library(kahan_dependencies INTERFACE)
target_include_directories(kahan_dependencies INTERFACE . include)
target_link_libraries(kahan_dependencies INTERFACE kahan::ginac kahan::cln kahan::flint kahan::gmp
                      fmt::fmt Iconv::Iconv Threads::Threads nlohmann_json::nlohmann_json)

# Compiles sources as a part of the library or the program.
function(kahan_add_objects target optimisation)
  add_library(${target} OBJECT ${ARGN})
  kahan_set_options(${target} ${optimisation})
  # A user may link the library into a shared one, such as a module for another language.
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(${target} PRIVATE kahan_dependencies)
  # GCC needs the same optimisation as for the precompiled headers.
  if(optimisation STREQUAL -O1 AND NOT target STREQUAL kahan_headers)
    target_precompile_headers(${target} REUSE_FROM kahan_headers)
  endif()
endfunction()

set(common_headers <algorithm> <chrono> <deque> <filesystem> <functional> <map> <memory> <optional> <set>
    <span> <sstream> <variant> <vector> <fmt/format.h> <fmt/ostream.h> <fmt/ranges.h> <ginac/ginac.h>)
set(common_headers ${common_headers} PARENT_SCOPE)
file(CONFIGURE OUTPUT generated/headers.cpp CONTENT "")
kahan_add_objects(kahan_headers -O1 ${CMAKE_CURRENT_BINARY_DIR}/generated/headers.cpp)
target_precompile_headers(kahan_headers PRIVATE ${common_headers})

add_library(kahan STATIC)
add_library(kahan::kahan ALIAS kahan)
foreach(folder IN LISTS folders)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  string(REPLACE / _ target kahan_${folder})
  if(folder IN_LIST hot_folders)
    kahan_add_objects(${target} -O2 ${sources})
  else()
    kahan_add_objects(${target} -O1 ${sources})
  endif()
  target_sources(kahan PRIVATE $<TARGET_OBJECTS:${target}>)
endforeach()
target_compile_features(kahan PUBLIC cxx_std_20)
target_include_directories(kahan PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(kahan PUBLIC kahan::ginac kahan::cln
                            PRIVATE kahan::flint kahan::gmp fmt::fmt Iconv::Iconv Threads::Threads)

# `kahan theorems` reads the examples, and must work where they are not installed. Each becomes a
# pair of string literals; the file is rewritten only when one of them changes.
set(examples_folder ${PROJECT_SOURCE_DIR}/examples)
file(GLOB_RECURSE examples CONFIGURE_DEPENDS RELATIVE ${examples_folder} ${examples_folder}/*.kahan)
set(embedded "")
foreach(example ${examples})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${examples_folder}/${example})
  file(READ ${examples_folder}/${example} text)
  string(APPEND embedded "{\"${example}\", R\"example(${text})example\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/embedded_examples.inc CONTENT "@embedded@" @ONLY)
target_include_directories(kahan_theorems PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

# The library with its inner headers, for the program and the tests.
add_library(kahan_internal INTERFACE)
target_include_directories(kahan_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(kahan_internal INTERFACE kahan fmt::fmt nlohmann_json::nlohmann_json)
