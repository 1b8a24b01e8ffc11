add_compile_options(-Wall -Wextra -Wshadow -Wimplicit-fallthrough -Wno-missing-field-initializers
                    $<$<BOOL:${UNHEAP_WERROR}>:-Werror>)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# unheap_add_library(ROOM/NAME DEPENDENCY...) builds lib/ROOM/NAME, whose interface is include/unheap/ROOM/NAME, as
# unheap::NAME. A room with a single library is named alone.
function(unheap_add_library folder)
  cmake_path(GET folder FILENAME name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/${folder}/*.cpp)
  add_library(unheap_${name} STATIC ${sources})
  add_library(unheap::${name} ALIAS unheap_${name})
  target_include_directories(unheap_${name} PUBLIC ${PROJECT_SOURCE_DIR}/include PRIVATE ${PROJECT_SOURCE_DIR}/lib/${folder})
  target_link_libraries(unheap_${name} PUBLIC ${ARGN})
endfunction()
