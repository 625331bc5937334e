find_package(Boost CONFIG QUIET COMPONENTS unit_test_framework)
if(NOT Boost_unit_test_framework_FOUND)
  message(STATUS "The tests need Boost.Test (Debian: libboost-test-dev); `./run tests` installs it")
  return()
endif()

# A file FOLDER/NAME_test.cpp holds the suite FOLDER_NAME, which is one CTest test.
file(GLOB_RECURSE suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_executable(kahan_tests ${support} ${suites})
kahan_set_options(kahan_tests)
# The time goes into the library; optimising the tests would only slow the build.
target_compile_options(kahan_tests PRIVATE -O0)
target_include_directories(kahan_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(kahan_tests PRIVATE KAHAN_PROGRAM="$<TARGET_FILE:kahan_program>"
                                               KAHAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(kahan_tests PRIVATE kahan_internal Boost::unit_test_framework)
add_dependencies(kahan_tests kahan_program)

foreach(file ${suites})
  string(REGEX REPLACE "_test\\.cpp$" "" suite ${file})
  string(REPLACE "/" "_" suite ${suite})
  add_test(NAME ${suite} COMMAND kahan_tests --run_test=${suite})
endforeach()

add_test(NAME examples COMMAND kahan_program check ${PROJECT_SOURCE_DIR}/examples)
if(KAHAN_SANITIZE)
  get_directory_property(tests TESTS)
  set_tests_properties(${tests} PROPERTIES ENVIRONMENT
    "LSAN_OPTIONS=print_suppressions=0:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/support/leaks.txt")
elseif(KAHAN_INSTALL)
  add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/try.sh installed ${PROJECT_BINARY_DIR})
endif()

# These are compiled in every build, so that they cannot fall behind; fuzz/run.sh links and runs them.
add_library(kahan_compiled_only OBJECT fuzz/system_file.cpp fuzz/certificate.cpp package/consumer.cpp)
kahan_set_options(kahan_compiled_only)
target_link_libraries(kahan_compiled_only PRIVATE kahan_internal)
if(KAHAN_FUZZ)
  foreach(parser system_file certificate)
    add_executable(fuzz_${parser} fuzz/${parser}.cpp)
    kahan_set_options(fuzz_${parser})
    target_link_libraries(fuzz_${parser} PRIVATE kahan_internal -fsanitize=fuzzer)
  endforeach()
endif()
