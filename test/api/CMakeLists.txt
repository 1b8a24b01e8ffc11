add_executable(test_api AnnotationTest.cpp AnswerTest.cpp ApiTest.cpp HintTest.cpp)
target_link_libraries(test_api PRIVATE unheap_test_common)
add_dependencies(test_api unheap unheap-check)
gtest_discover_tests(test_api TEST_PREFIX api. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                     PROPERTIES TIMEOUT 300)
