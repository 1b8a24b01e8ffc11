# Kinds of program on which users report wrong answers from other verifiers. The name of each gives its answer:
# NAME.safe.c, NAME.unknown.c, or NAME.PROPERTY.c for the property that it violates.
file(GLOB programs CONFIGURE_DEPENDS *.c)
foreach(program IN LISTS programs)
  cmake_path(GET program STEM LAST_ONLY name)
  string(REGEX MATCH "[^.]+$" answer ${name})
  file(STRINGS ${program} description LIMIT_COUNT 1)
  string(REGEX MATCH "--malloc-may-fail" options "${description}")
  add_test(NAME faults.${name} COMMAND unheap verify ${program} --json --timeout 120 ${options}
                                       --property unreach-call --property valid-memsafety)
  set_tests_properties(faults.${name} PROPERTIES LABELS faults TIMEOUT 300
                       PASS_REGULAR_EXPRESSION "\"(verdict|property)\": ?\"${answer}\"")
endforeach()
