cmake_minimum_required(VERSION 3.25)
project(unheap VERSION 0.1.0 DESCRIPTION "Verifier for heap-manipulating C programs" LANGUAGES C CXX)

option(UNHEAP_WERROR "Treat compiler warnings as errors" OFF)
option(UNHEAP_TESTS "Build the tests" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Assertions stay on in every build: a crash is better than a wrong verdict.
set(UNHEAP_OPTIMISATION -O2 CACHE STRING "Optimisation flags of a release build")
set(CMAKE_CXX_FLAGS_RELEASE ${UNHEAP_OPTIMISATION})
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)
include(cmake/Sanitizers.cmake)

add_subdirectory(lib)
add_subdirectory(tools/unheap-check)
add_subdirectory(tools/unheap)
include(cmake/Install.cmake)

if(UNHEAP_FUZZ)
  add_subdirectory(fuzz)
endif()

if(UNHEAP_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
