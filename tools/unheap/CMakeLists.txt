file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(unheap ${sources})
target_link_libraries(unheap PRIVATE unheap::report unheap::witness CLI11::CLI11)
target_compile_definitions(unheap PRIVATE UNHEAP_VERSION="${PROJECT_VERSION}")

add_library(unheap_pending STATIC ../pending/Pending.cpp)
target_include_directories(unheap_pending PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(unheap_pending PRIVATE LLVM::LLVM)
target_link_libraries(unheap_support INTERFACE unheap_pending)
