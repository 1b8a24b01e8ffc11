# find_package(unheap) defines the program unheap::unheap and one function:
#
#   unheap_add_test(NAME name SOURCES file...
#                   [API header] [PROPERTIES property...] [ENTRY function] [TIMEOUT seconds] [BOUND rounds]
#                   [TARGET target] [INCLUDE_DIRECTORIES folder...] [DEFINITIONS macro[=value]...]
#                   [EXPECT safe|unsafe] [PROOF file | START_FROM file] [REQUIRE_REACHED] [OPTIONS option...])
#
# It adds a CTest test that passes when unheap gives the expected verdict, which is "safe" by default. TARGET lends its
# include directories and compile definitions. With PROOF, the test checks that saved proof instead of searching.
# With START_FROM, it tries that proof first, and searches with its help if it no longer fits. With API, it verifies
# every sequence of calls of the header's functions. With BOUND, "bounded" passes as "safe" does.
# Relative paths start from the current source directory.

include(${CMAKE_CURRENT_LIST_DIR}/unheapTargets.cmake)

function(unheap_add_test)
  cmake_parse_arguments(PARSE_ARGV 0 arg "REQUIRE_REACHED" "NAME;API;ENTRY;TIMEOUT;BOUND;TARGET;EXPECT;PROOF;START_FROM"
                        "SOURCES;PROPERTIES;INCLUDE_DIRECTORIES;DEFINITIONS;OPTIONS")
  if(DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "unheap_add_test: unknown arguments: ${arg_UNPARSED_ARGUMENTS}")
  elseif(NOT DEFINED arg_NAME OR NOT (DEFINED arg_SOURCES OR DEFINED arg_API))
    message(FATAL_ERROR "unheap_add_test: NAME and SOURCES are required")
  elseif(DEFINED arg_PROOF AND (DEFINED arg_START_FROM OR DEFINED arg_BOUND))
    message(FATAL_ERROR "unheap_add_test: a PROOF is only checked, so it goes with neither START_FROM nor BOUND")
  elseif(DEFINED arg_EXPECT AND NOT arg_EXPECT MATCHES "^(safe|unsafe)$")
    message(FATAL_ERROR "unheap_add_test: EXPECT is safe or unsafe, not ${arg_EXPECT}")
  elseif(DEFINED arg_PROOF AND arg_EXPECT MATCHES "^unsafe$")
    message(FATAL_ERROR "unheap_add_test: a PROOF cannot show that a program is unsafe")
  endif()

  set(command verify)
  if(DEFINED arg_PROOF)
    set(command check --proof ${arg_PROOF})
  endif()
  list(TRANSFORM arg_PROPERTIES PREPEND --property=)
  list(TRANSFORM arg_API PREPEND --api=)
  list(TRANSFORM arg_BOUND PREPEND --bound=)
  list(TRANSFORM arg_START_FROM PREPEND --start-from=)
  if(arg_REQUIRE_REACHED)
    list(APPEND arg_OPTIONS --require-reached)
  endif()
  list(TRANSFORM arg_ENTRY PREPEND --entry=)
  list(TRANSFORM arg_TIMEOUT PREPEND --timeout=)
  list(TRANSFORM arg_INCLUDE_DIRECTORIES PREPEND -I)
  list(TRANSFORM arg_DEFINITIONS PREPEND -D)

  set(from_target)
  if(DEFINED arg_TARGET)
    set(folders "$<TARGET_PROPERTY:${arg_TARGET},INCLUDE_DIRECTORIES>")
    set(macros "$<TARGET_PROPERTY:${arg_TARGET},COMPILE_DEFINITIONS>")
    # One argument, because an empty one would reach Clang as a file name. -UNDEBUG keeps the assertions.
    string(CONCAT from_target "$<$<BOOL:${folders}>:-I$<JOIN:${folders},$<SEMICOLON>-I>$<SEMICOLON>>"
                              "$<$<BOOL:${macros}>:-D$<JOIN:${macros},$<SEMICOLON>-D>$<SEMICOLON>>" -UNDEBUG)
  endif()

  add_test(NAME ${arg_NAME} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} COMMAND_EXPAND_LISTS
           COMMAND unheap::unheap ${command} ${arg_SOURCES} ${arg_PROPERTIES} ${arg_ENTRY} ${arg_TIMEOUT}
                   ${arg_API} ${arg_BOUND} ${arg_START_FROM} ${arg_OPTIONS}
                   -- ${from_target} ${arg_INCLUDE_DIRECTORIES} ${arg_DEFINITIONS})
  set_tests_properties(${arg_NAME} PROPERTIES LABELS unheap)
  if(arg_EXPECT MATCHES "^unsafe$")
    set_tests_properties(${arg_NAME} PROPERTIES PASS_REGULAR_EXPRESSION "(^|\n)UNSAFE: |\"verdict\":\"unsafe\"")
  elseif(DEFINED arg_BOUND)
    set_tests_properties(${arg_NAME} PROPERTIES PASS_REGULAR_EXPRESSION
                         "(^|\n)(SAFE|BOUNDED): |\"verdict\":\"(safe|bounded)\"")
  endif()
endfunction()
