file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(unheap ${sources})
target_link_libraries(unheap PRIVATE unheap::report unheap::witness CLI11::CLI11)
target_compile_definitions(unheap PRIVATE UNHEAP_VERSION="${PROJECT_VERSION}")
