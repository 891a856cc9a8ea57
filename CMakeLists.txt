cmake_minimum_required(VERSION 3.22)
project(tracekc VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "A knowledge compiler: compile a formula once, query the circuit many times")

option(TRACEKC_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(TRACEKC_WERROR "Treat compiler warnings as errors" OFF)
option(TRACEKC_UNITY "Compile each folder as one unit" ON)
set(TRACEKC_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -fno-semantic-interposition)
if(TRACEKC_WERROR)
  add_compile_options(-Werror)
endif()
if(TRACEKC_SANITIZE)
  add_compile_options(-fsanitize=${TRACEKC_SANITIZE} -fno-sanitize-recover=all -O1 -UNDEBUG)
  add_link_options(-fsanitize=${TRACEKC_SANITIZE})
endif()

include(cmake/Dependencies.cmake)
include(cmake/Unity.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS circuit/*.cpp compiler/*.cpp query/*.cpp)
add_library(tracekc STATIC ${library_sources})
tracekc_unite(tracekc)
add_library(tracekc::tracekc ALIAS tracekc)
target_include_directories(tracekc PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_compile_features(tracekc PUBLIC cxx_std_20)
target_link_libraries(tracekc PUBLIC ${tracekc_public_libraries}
                              PRIVATE ${tracekc_private_libraries})

add_subdirectory(tools/common)
add_subdirectory(tools/cli)
add_subdirectory(tools/bench)

if(TRACEKC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
