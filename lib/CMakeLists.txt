# Each library depends only on those above it. docs/architecture.md describes the rooms.

# Trusted: a mistake here can give a wrong verdict.
unheap_add_library(support LLVM::LLVM)
unheap_add_library(ir unheap::support)

unheap_add_library(frontend unheap::ir Clang::Tooling)
target_compile_definitions(unheap_frontend PRIVATE
  UNHEAP_CLANG_RESOURCE_DIR="${LLVM_LIBRARY_DIR}/clang/${LLVM_VERSION_MAJOR}")
# Clang's headers cost far more to compile than any of these files.
set_target_properties(unheap_frontend PROPERTIES UNITY_BUILD ON)
# This file needs none of them, and changes with every model.
set_source_files_properties(frontend/Library.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
unheap_add_library(api unheap::frontend)
# It reads the frontend's syntax trees.
target_include_directories(unheap_api PRIVATE frontend)
set_target_properties(unheap_api PROPERTIES UNITY_BUILD ON)
unheap_add_library(task unheap::ir)

unheap_add_library(kernel/interp unheap::ir)
unheap_add_library(kernel/lower unheap::ir)
unheap_add_library(kernel/smt unheap::ir Z3::Z3)
unheap_add_library(kernel/step unheap::ir)
unheap_add_library(kernel/proof unheap::lower)
unheap_add_library(kernel/vc unheap::step unheap::proof)
unheap_add_library(kernel/separation unheap::proof unheap::smt)
unheap_add_library(kernel/bounded unheap::smt CaDiCaL::CaDiCaL)
unheap_add_library(kernel/check unheap::vc unheap::separation unheap::bounded)

# The paper's rewriting: a mistake here can mislead an outside verifier, or the check of a Horn proof.
unheap_add_library(rewrite/optimise unheap::lower)
# Its passes run between the stages of the lowering, and share their analyses.
target_include_directories(unheap_optimise PRIVATE kernel/lower)
unheap_add_library(rewrite/encode unheap::optimise)
unheap_add_library(rewrite/chc unheap::ir)
unheap_add_library(rewrite/emit unheap::encode unheap::chc)
unheap_add_library(rewrite/solution unheap::check unheap::encode unheap::chc)
unheap_add_library(rewrite/handover unheap::check unheap::emit)

# Not trusted: a mistake here costs an answer, or spoils a report.
unheap_add_library(system unheap::support)

unheap_add_library(engines/search unheap::interp unheap::proof unheap::bounded)
unheap_add_library(engines/horn unheap::search unheap::solution)
unheap_add_library(engines/learn unheap::interp unheap::vc unheap::smt unheap::optimise)
# libstdc++ 12 warns about its own std::stable_sort under Clang.
target_compile_options(unheap_learn PRIVATE -Wno-deprecated-declarations)
unheap_add_library(engines/shape unheap::separation)
unheap_add_library(engines/external unheap::emit unheap::search unheap::system)

unheap_add_library(driver/evidence unheap::interp unheap::system)
unheap_add_library(driver/verify unheap::api unheap::task unheap::check unheap::horn unheap::learn
                   unheap::shape unheap::external unheap::evidence)
unheap_add_library(driver/witness unheap::verify)
unheap_add_library(driver/batch unheap::witness)
unheap_add_library(driver/report unheap::batch)

include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
unheap_embed(frontend models/common.c models/memory.c models/strings.c models/characters.c models/numbers.c
             models/bits.c models/wide.c models/floats.c models/descriptors.c models/streams.c
             models/formatting.c models/printing.c models/scanning.c models/process.c models/threads.c
             models/harnesses.c headers/klee.h headers/seahorn.h)
unheap_embed(driver/evidence environment.c)
unheap_embed(driver/batch slurm-array.sh)
unheap_embed(driver/report page.css page.js)
