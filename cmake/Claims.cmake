# kahan_add_claims(FOLDER [OPTION...]) makes each .kahan file under FOLDER a CTest test, named by its
# path from the current source folder. The options go to `kahan check`.
function(kahan_add_claims folder)
  cmake_path(ABSOLUTE_PATH folder NORMALIZE)
  string(REGEX REPLACE "([][*?])" "[\\1]" pattern "${folder}")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS "${pattern}/*.[kK][aA][hH][aA][nN]")
  if(NOT files)
    message(FATAL_ERROR "kahan_add_claims: there is no .kahan file under ${folder}")
  endif()
  foreach(file IN LISTS files)
    cmake_path(RELATIVE_PATH file OUTPUT_VARIABLE name)
    add_test(NAME "${name}" COMMAND kahan::program check "${file}" ${ARGN})
  endforeach()
endfunction()
