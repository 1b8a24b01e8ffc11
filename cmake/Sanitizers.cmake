option(UNHEAP_SANITIZE "Build everything with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(UNHEAP_FUZZ "Build the libFuzzer targets in fuzz/, which needs Clang" OFF)

# Clang and LLVM are built without run-time type information in some distributions, which the vptr check needs.
set(UNHEAP_SANITIZER_FLAGS -fsanitize=address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all
    -fno-omit-frame-pointer -g1)

if(UNHEAP_SANITIZE)
  add_compile_options(${UNHEAP_SANITIZER_FLAGS})
  add_link_options(${UNHEAP_SANITIZER_FLAGS})
endif()

if(UNHEAP_SANITIZE OR UNHEAP_FUZZ)
  add_library(unheap_sanitizer_defaults OBJECT ${CMAKE_CURRENT_LIST_DIR}/SanitizerDefaults.cpp)
  target_compile_definitions(unheap_sanitizer_defaults PRIVATE
    UNHEAP_SANITIZER_LOG="$<IF:$<BOOL:${UNHEAP_FUZZ}>,stderr,${PROJECT_BINARY_DIR}/reports/report>")
  target_sources(unheap_sanitizer_defaults INTERFACE
    $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:$<TARGET_OBJECTS:unheap_sanitizer_defaults>>)
  link_libraries(unheap_sanitizer_defaults)
endif()
