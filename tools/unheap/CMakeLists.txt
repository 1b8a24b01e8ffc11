file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(unheap ${sources})
target_link_libraries(unheap PRIVATE unheap::report unheap::witness unheap::handover unheap_input_options CLI11::CLI11)
target_compile_definitions(unheap PRIVATE UNHEAP_VERSION="${PROJECT_VERSION}")

# jemalloc keeps objects of one size together, so that passes over a large program miss the cache less. The sanitizers
# bring their own allocator.
if(JEMALLOC_LIBRARY AND NOT UNHEAP_SANITIZE)
  target_link_libraries(unheap PRIVATE ${JEMALLOC_LIBRARY})
endif()
