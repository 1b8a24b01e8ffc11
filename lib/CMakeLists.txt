# Each library depends only on those above it. Only the frontend sees Clang, and only smt sees Z3.
unheap_add_library(support LLVM::LLVM)
unheap_add_library(process unheap::support)
unheap_add_library(ir unheap::support)
unheap_add_library(task unheap::ir)

unheap_add_library(frontend unheap::ir Clang::Tooling)
target_compile_definitions(unheap_frontend PRIVATE
  UNHEAP_CLANG_RESOURCE_DIR="${LLVM_LIBRARY_DIR}/clang/${LLVM_VERSION_MAJOR}")
# Clang's headers cost far more to compile than any of these files.
set_target_properties(unheap_frontend PROPERTIES UNITY_BUILD ON)

unheap_add_library(interp unheap::ir)
unheap_add_library(lower unheap::ir)
unheap_add_library(encode unheap::lower)
unheap_add_library(chc unheap::ir)
unheap_add_library(emit unheap::encode unheap::chc)

unheap_add_library(smt unheap::chc Z3::Z3)
unheap_add_library(vc unheap::lower)
unheap_add_library(proof unheap::encode unheap::vc)
unheap_add_library(check unheap::proof unheap::chc unheap::smt)
unheap_add_library(handover unheap::check unheap::emit)

unheap_add_library(search unheap::interp unheap::proof unheap::smt)
unheap_add_library(horn unheap::search unheap::chc)
unheap_add_library(learn unheap::interp unheap::proof unheap::smt)
# libstdc++ 12 warns about its own std::stable_sort under Clang.
target_compile_options(unheap_learn PRIVATE -Wno-deprecated-declarations)
unheap_add_library(external unheap::emit unheap::search unheap::process)

unheap_add_library(evidence unheap::interp)
unheap_add_library(verify unheap::frontend unheap::task unheap::check unheap::horn unheap::learn unheap::external
                   unheap::evidence)
unheap_add_library(witness unheap::verify)
unheap_add_library(batch unheap::witness)
unheap_add_library(report unheap::batch)

include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
unheap_embed(frontend models/common.c models/memory.c models/strings.c models/characters.c models/numbers.c
             models/streams.c models/formatting.c)
unheap_embed(batch slurm-array.sh)
unheap_embed(report page.css page.js)
