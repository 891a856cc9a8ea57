# What joins compiler/ and query/ for every front end. It neither prints nor exits.
file(GLOB_RECURSE common_sources CONFIGURE_DEPENDS *.cpp)
add_library(tracekc-common STATIC ${common_sources})
tracekc_unite(tracekc-common)
# The hot loops are all in the library. At this level GCC falsely suspects std::optional.
target_compile_options(tracekc-common PRIVATE -O1
                       $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
target_link_libraries(tracekc-common PUBLIC tracekc)
