find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19)
find_library(CLANG_CPP_LIBRARY NAMES clang-cpp REQUIRED HINTS ${LLVM_LIBRARY_DIRS} NO_DEFAULT_PATH)
find_library(Z3_LIBRARY NAMES z3 REQUIRED)
find_path(Z3_INCLUDE_DIR z3++.h REQUIRED)
find_library(CADICAL_LIBRARY NAMES cadical REQUIRED)
find_path(CADICAL_INCLUDE_DIR cadical.hpp REQUIRED)
find_library(JEMALLOC_LIBRARY NAMES jemalloc)
find_package(CLI11 REQUIRED CONFIG)

add_library(LLVM::LLVM INTERFACE IMPORTED)
target_include_directories(LLVM::LLVM INTERFACE ${LLVM_INCLUDE_DIRS})
target_link_libraries(LLVM::LLVM INTERFACE LLVM)

add_library(Clang::Tooling INTERFACE IMPORTED)
target_link_libraries(Clang::Tooling INTERFACE ${CLANG_CPP_LIBRARY} LLVM::LLVM)

add_library(CaDiCaL::CaDiCaL INTERFACE IMPORTED)
target_include_directories(CaDiCaL::CaDiCaL INTERFACE ${CADICAL_INCLUDE_DIR})
target_link_libraries(CaDiCaL::CaDiCaL INTERFACE ${CADICAL_LIBRARY})

add_library(Z3::Z3 INTERFACE IMPORTED)
target_include_directories(Z3::Z3 INTERFACE ${Z3_INCLUDE_DIR})
target_link_libraries(Z3::Z3 INTERFACE ${Z3_LIBRARY})
# conda-forge's Z3 needs the newer C++ library that lies beside it.
cmake_path(REPLACE_FILENAME Z3_LIBRARY libstdc++.so OUTPUT_VARIABLE runtime_of_z3)
if(EXISTS ${runtime_of_z3})
  target_link_libraries(Z3::Z3 INTERFACE ${runtime_of_z3})
endif()
