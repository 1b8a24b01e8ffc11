# The interpreter's side of benchmarks/csmith_agreement.py, and a small sample of that comparison.
add_executable(csmith_interpreter ${PROJECT_SOURCE_DIR}/benchmarks/csmith_interpreter.cpp)
target_link_libraries(csmith_interpreter PRIVATE unheap::frontend unheap::interp)

add_test(NAME csmith.sample COMMAND ${PROJECT_SOURCE_DIR}/benchmarks/csmith_agreement.py --count 8
                                    --interpreter $<TARGET_FILE:csmith_interpreter>)
set_tests_properties(csmith.sample PROPERTIES SKIP_REGULAR_EXPRESSION "^skipped:" TIMEOUT 300)
