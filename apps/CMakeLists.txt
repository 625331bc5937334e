file(GLOB sources CONFIGURE_DEPENDS *.cpp)
find_package(CLI11 REQUIRED)
add_executable(kahan_program ${sources})
add_executable(kahan::program ALIAS kahan_program)
kahan_set_options(kahan_program)
set_target_properties(kahan_program PROPERTIES OUTPUT_NAME kahan EXPORT_NAME program
                                               RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(kahan_program PRIVATE KAHAN_VERSION="${PROJECT_VERSION}")
target_link_libraries(kahan_program PRIVATE kahan_internal CLI11::CLI11)
