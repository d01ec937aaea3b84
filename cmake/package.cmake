# The Debian package, which `./run package` has CPack build.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME hedgerow)
set(CPACK_PACKAGE_CONTACT "Hedgerow maintainers <maintainers@hedgerow.invalid>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "validation service for XML and text under edits")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
"Hedgerow holds named XML trees and strings and says, after every edit,
whether each still belongs to its language: a DTD, a RELAX NG schema, an
ABNF grammar, a regular expression or an automaton.

This package holds the gRPC server, the command line, the API's definition,
the C++ libraries and examples.")
set(CPACK_OUTPUT_FILE_PREFIX ${PROJECT_BINARY_DIR}/packages)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION text)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# For `hedgerow draw` as SVG, and for TLS with the system's certificates.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, graphviz")
# What a C++ program needs to link the libraries.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libabsl-dev, libgrpc++-dev, libicu-dev, libprotobuf-dev, \
libtbb-dev, libxml2-dev, nlohmann-json3-dev, pkg-config")

set(debian ${PROJECT_SOURCE_DIR}/deploy/debian)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${debian}/postinst ${debian}/prerm ${debian}/postrm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
# Debian wants 755 whatever the builder's umask.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
  GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(changelog ${PROJECT_BINARY_DIR}/changelog.gz)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${debian}/changelog)
execute_process(COMMAND gzip -9n INPUT_FILE ${debian}/changelog OUTPUT_FILE ${changelog})
install(FILES ${debian}/copyright ${changelog} DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/hedgerow)
install(FILES ${debian}/lintian-overrides RENAME hedgerow
  DESTINATION ${CMAKE_INSTALL_DATADIR}/lintian/overrides)

include(CPack)
