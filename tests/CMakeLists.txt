# One program for each folder of tests: tests/compiler/search gives test-compiler-search.
add_compile_options(-O1)
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test-support STATIC ${support_sources})
# As one unit, it would need the folders that a build may omit.
if(NOT TRACEKC_OMIT)
  tracekc_unite(test-support)
endif()
target_link_libraries(test-support PUBLIC tracekc Catch2::Catch2 dependency::cadical)
target_compile_definitions(test-support PUBLIC TRACEKC_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

file(GLOB_RECURSE test_sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *_test.cpp)
foreach(source ${test_sources})
  get_filename_component(folder ${source} DIRECTORY)
  string(REPLACE "/" "-" target "test-${folder}")
  if(NOT TARGET ${target})
    add_executable(${target})
    target_link_libraries(${target} PRIVATE test-support)
    add_test(NAME ${target} COMMAND ${target})
  endif()
  target_sources(${target} PRIVATE ${source})
endforeach()

# The folders whose files share no names.
foreach(folder classic database dldd structure)
  if(TARGET test-compiler-${folder})
    tracekc_unite(test-compiler-${folder})
  endif()
endforeach()

# tests/tools/package builds the example against an installed copy. This shows it to clang-tidy.
add_executable(example-library EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/library/main.cpp)
target_link_libraries(example-library PRIVATE tracekc::tracekc)

add_subdirectory(fuzz)
