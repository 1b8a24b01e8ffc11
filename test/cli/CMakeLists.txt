add_executable(test_cli CommandsTest.cpp EnvironmentTest.cpp FaultsTest.cpp InstallTest.cpp SavedProofTest.cpp)
target_link_libraries(test_cli PRIVATE unheap_test_common)
target_compile_definitions(test_cli PRIVATE UNHEAP_CMAKE="${CMAKE_COMMAND}" UNHEAP_CTEST="${CMAKE_CTEST_COMMAND}"
                           $<$<BOOL:${UNHEAP_SANITIZE}>:UNHEAP_SANITIZE>)
add_dependencies(test_cli unheap unheap-check manual)
gtest_discover_tests(test_cli TEST_PREFIX cli. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                     PROPERTIES TIMEOUT 300)
