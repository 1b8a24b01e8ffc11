add_library(unheap_differential_core STATIC Arithmetic.cpp Comparison.cpp Engines.cpp Generator.cpp Native.cpp
            RandomStatements.cpp Structures.cpp)
target_link_libraries(unheap_differential_core PUBLIC unheap_test_common)

add_executable(unheap_differential main.cpp)
target_link_libraries(unheap_differential PRIVATE unheap_differential_core)

add_executable(test_differential DifferentialTest.cpp)
target_link_libraries(test_differential PRIVATE unheap_differential_core)
gtest_discover_tests(test_differential TEST_PREFIX differential. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES TIMEOUT 300)
