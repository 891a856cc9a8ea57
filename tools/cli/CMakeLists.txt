# Each file commands/NAME.cpp is the command NAME; the table of them is written here.
file(GLOB command_sources CONFIGURE_DEPENDS commands/*.cpp)
set(command_table "")
foreach(source ${command_sources})
  get_filename_component(name ${source} NAME_WE)
  string(APPEND command_table "TRACEKC_COMMAND(${name})\n")
endforeach()
file(CONFIGURE OUTPUT command_table.inc CONTENT "${command_table}")

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS *.cpp)
add_executable(tracekc-cli ${cli_sources})
tracekc_unite(tracekc-cli)
set_target_properties(tracekc-cli PROPERTIES OUTPUT_NAME tracekc
                                             RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(tracekc-cli PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(tracekc-cli PRIVATE TRACEKC_VERSION="${PROJECT_VERSION}")
# The hot loops are all in the library, and this halves the time that the commands take to build.
target_compile_options(tracekc-cli PRIVATE -O1
                       # At that level GCC raises this falsely for std::optional.
                       $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
target_link_libraries(tracekc-cli PRIVATE tracekc-common dependency::cli11 dependency::json)
