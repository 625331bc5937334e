# What `cmake --install` and the Debian package put in place.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/kahan)

install(TARGETS kahan kahan_program EXPORT kahanTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY lib/include/kahan TYPE INCLUDE)
install(EXPORT kahanTargets NAMESPACE kahan:: DESTINATION ${package_dir})
# Every release keeps the API of those before it.
write_basic_package_version_file(${PROJECT_BINARY_DIR}/kahanConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES cmake/kahanConfig.cmake cmake/Dependencies.cmake cmake/Claims.cmake
              ${PROJECT_BINARY_DIR}/kahanConfigVersion.cmake DESTINATION ${package_dir})

add_custom_command(OUTPUT kahan.1 DEPENDS kahan_program cmake/ManPage.cmake VERBATIM
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:kahan_program> -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=kahan.1 -P ${PROJECT_SOURCE_DIR}/cmake/ManPage.cmake)
add_custom_target(kahan_man_page ALL DEPENDS kahan.1)
install(FILES ${PROJECT_BINARY_DIR}/kahan.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES apps/completion.bash RENAME kahan
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/kahan)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/kahan)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/kahan)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The kahan developers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  # dpkg-shlibdeps finds what the program needs; these are for building against the library.
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libginac-dev, libcln-dev, libflint-dev, libgmp-dev, libfmt-dev")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
  include(CPack)
endif()
