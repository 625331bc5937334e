# find_package(kahan) gives the targets kahan::kahan and kahan::program, and kahan_add_claims().
include("${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/kahanTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/Claims.cmake")
