file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(kahan STATIC ${sources})
add_library(kahan::kahan ALIAS kahan)
kahan_set_options(kahan)
# A user may link it into a shared library, such as a module for another language.
set_target_properties(kahan PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(kahan PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                 PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(kahan PUBLIC kahan::ginac kahan::cln
                            PRIVATE kahan::flint kahan::gmp fmt::fmt Threads::Threads
                                    $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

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
set_source_files_properties(theorems/claim_files.cpp PROPERTIES
                            INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/generated)

# The library with its inner headers, for the program and the tests.
add_library(kahan_internal INTERFACE)
target_include_directories(kahan_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(kahan_internal INTERFACE kahan fmt::fmt nlohmann_json::nlohmann_json)
