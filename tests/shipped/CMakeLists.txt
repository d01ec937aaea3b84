# Tests of what a user is given: the tutorial, the examples and the installed files.

add_subdirectory(${PROJECT_SOURCE_DIR}/examples/cpp examples)

set(names examples manual tutorial)
# Another project could not link instrumented libraries.
if(HEDGEROW_INSTALL AND NOT HEDGEROW_SANITIZE)
  list(APPEND names cmake)
endif()
foreach(name ${names})
  # Debian's gRPC module serves only Debian's Python.
  add_test(NAME shipped_${name} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(shipped_${name} PROPERTIES ENVIRONMENT HEDGEROW_BUILD=${PROJECT_BINARY_DIR})
endforeach()
