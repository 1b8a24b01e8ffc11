# Each program of benchmarks/crafted must get the verdict that its name gives.
file(GLOB programs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/benchmarks/crafted/*.c)
foreach(program IN LISTS programs)
  cmake_path(GET program STEM LAST_ONLY name)
  string(REGEX MATCH "[a-z]+$" verdict ${name})
  add_test(NAME crafted.${name} COMMAND unheap verify ${program} --json --timeout 120)
  set_tests_properties(crafted.${name} PROPERTIES LABELS crafted TIMEOUT 300
                       PASS_REGULAR_EXPRESSION "\"verdict\": ?\"${verdict}\"")
endforeach()
