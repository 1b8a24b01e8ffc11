find_package(GTest REQUIRED CONFIG)
include(GoogleTest)

# The tests' own code is not worth optimising; the libraries under test are.
add_compile_options(-O0)

file(GLOB common_sources CONFIGURE_DEPENDS common/*.cpp)
add_library(unheap_test_common STATIC ${common_sources})
target_include_directories(unheap_test_common PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(unheap_test_common PUBLIC unheap::report unheap::witness GTest::gmock GTest::gtest_main)
set_source_files_properties(common/Paths.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_DEFINITIONS
  "UNHEAP_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";UNHEAP_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")

# Each folder of *Test.cpp files is one program, test_FOLDER. A folder with a CMakeLists.txt describes itself.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
foreach(folder IN LISTS entries)
  file(GLOB tests CONFIGURE_DEPENDS ${folder}/*Test.cpp)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  elseif(tests)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    add_executable(test_${folder} ${sources})
    target_link_libraries(test_${folder} PRIVATE unheap_test_common)
    gtest_discover_tests(test_${folder} TEST_PREFIX ${folder}. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                         NO_PRETTY_VALUES PROPERTIES TIMEOUT 300)
  endif()
endforeach()
