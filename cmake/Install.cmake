include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(packaging ${PROJECT_SOURCE_DIR}/packaging)
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/unheap)

# The program looks for <unheap.h> at this place beside its own folder, in the build tree as well as installed.
set(own_headers share/unheap/include)
configure_file(${packaging}/unheap.h ${own_headers}/unheap.h COPYONLY)

set_target_properties(unheap unheap-check PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS unheap unheap-check EXPORT unheap RUNTIME DESTINATION bin)
install(FILES ${packaging}/unheap.h DESTINATION ${own_headers})
install(FILES ${packaging}/unheap.h TYPE INCLUDE)
install(FILES ${packaging}/unheap.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME unheap)
install(DIRECTORY contrib/benchexec DESTINATION ${CMAKE_INSTALL_DATADIR}/unheap PATTERN __pycache__ EXCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC)

configure_file(${packaging}/unheap.1.in unheap.1.in @ONLY)
add_custom_command(OUTPUT unheap.1 DEPENDS unheap ${packaging}/make-manual ${PROJECT_BINARY_DIR}/unheap.1.in
                   COMMAND sh ${packaging}/make-manual $<TARGET_FILE:unheap> unheap.1.in unheap.1 VERBATIM)
add_custom_target(manual ALL DEPENDS unheap.1)
install(FILES ${PROJECT_BINARY_DIR}/unheap.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

# All that `cmake --install` copies from the build tree. scripts/run builds this.
add_custom_target(product)
add_dependencies(product unheap unheap-check manual)

write_basic_package_version_file(unheapConfigVersion.cmake COMPATIBILITY SameMinorVersion ARCH_INDEPENDENT)
install(EXPORT unheap NAMESPACE unheap:: FILE unheapTargets.cmake DESTINATION ${package_folder})
install(FILES ${packaging}/unheapConfig.cmake ${PROJECT_BINARY_DIR}/unheapConfigVersion.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The unheap project" CACHE STRING "The package's maintainer, as in 'Name <address>'")
set(CPACK_PACKAGE_DESCRIPTION
    "unheap proves C programs that build lists and trees correct and memory safe,
or finds inputs on which they fail. It also rewrites them into heap-free C and
Horn clauses for other verifiers.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The libraries are found from the program. These two hold the headers that the programs under test include.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libclang-common-${LLVM_VERSION_MAJOR}-dev, libc6-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gcc | c-compiler, cmake, graphviz")
include(CPack)
