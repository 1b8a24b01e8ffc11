add_compile_options(-Wall -Wextra -Wshadow -Wimplicit-fallthrough -Wno-missing-field-initializers
                    $<$<BOOL:${UNHEAP_WERROR}>:-Werror>)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# unheap_add_library(NAME DEPENDENCY...) builds lib/NAME, whose interface is include/unheap/NAME, as unheap::NAME.
function(unheap_add_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/${name}/*.cpp)
  add_library(unheap_${name} STATIC ${sources})
  add_library(unheap::${name} ALIAS unheap_${name})
  target_include_directories(unheap_${name} PUBLIC ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(unheap_${name} PUBLIC ${ARGN})
endfunction()
