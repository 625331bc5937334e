file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(kahan STATIC ${sources})
add_library(kahan::kahan ALIAS kahan)
kahan_set_options(kahan)
target_include_directories(kahan PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                 PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(kahan PUBLIC kahan::ginac kahan::cln
                            PRIVATE kahan::flint kahan::gmp fmt::fmt nlohmann_json::nlohmann_json
                                    Threads::Threads)

# The library with its inner headers, for the program and the tests.
add_library(kahan_internal INTERFACE)
target_include_directories(kahan_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(kahan_internal INTERFACE kahan fmt::fmt nlohmann_json::nlohmann_json)
