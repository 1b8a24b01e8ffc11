add_library(unheap_input_options STATIC InputOptions.cpp)
target_include_directories(unheap_input_options PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(unheap_input_options PUBLIC unheap::task CLI11::CLI11)

# Each library is linked whole, and no other is named, so the link fails if any of their code needs an untrusted one.
add_executable(unheap-check main.cpp)
set(trusted input_options check bounded separation vc step proof smt lower task api frontend ir support)
foreach(library IN LISTS trusted)
  target_link_libraries(unheap-check PRIVATE "$<LINK_LIBRARY:WHOLE_ARCHIVE,$<TARGET_FILE:unheap_${library}>>")
  add_dependencies(unheap-check unheap_${library})
endforeach()
target_include_directories(unheap-check PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(unheap-check PRIVATE LLVM::LLVM Clang::Tooling Z3::Z3 CaDiCaL::CaDiCaL CLI11::CLI11)
target_compile_definitions(unheap-check PRIVATE UNHEAP_VERSION="${PROJECT_VERSION}")
