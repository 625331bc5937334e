# The compiler settings of our own targets; none of them reaches a project that uses us.
function(kahan_set_options target optimisation)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wnon-virtual-dtor)
  if(KAHAN_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 sees overlapping copies in plain std::string concatenation.
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
  if(KAHAN_SANITIZE)
    set(flags -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
    target_compile_options(${target} PRIVATE ${flags})
    target_compile_definitions(${target} PRIVATE KAHAN_SANITIZE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PRIVATE ${flags})
  endif()
  if(KAHAN_FUZZ)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
  # -O3 makes nothing here faster, and the build much slower.
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${optimisation}>)
  # Reading the headers would take longer than compiling most files, so a folder is one unit.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${KAHAN_UNITY} UNITY_BUILD_BATCH_SIZE 0
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
endfunction()
