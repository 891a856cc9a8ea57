# The .deb, which tools/package makes.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "The tracekc authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "knowledge compiler and model counter")
set(CPACK_PACKAGE_DESCRIPTION
"tracekc compiles a formula or a Bayesian network to a circuit, and answers
many questions from it: exact and weighted counts, marginals, best models
and samples.

This package holds the program, the C++ library with its CMake package, and
stand-ins for dsharp, d4 and c2d.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/CompressManual.cmake)
# This component alone: tracekc-mpi would make the package depend on MPI.
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} tracekc tracekc /)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
# dpkg-shlibdeps adds what the programs load to what a user of the library links.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
list(JOIN tracekc_linked_packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, graphviz")

include(CPack)
