# Runs hedgerow and hedgerowd for tests and benchmarks.
hedgerow_library(test_programs . hedgerow_client hedgerow_test_support)
target_compile_definitions(hedgerow_test_programs PRIVATE
  HEDGEROW_PROGRAMS_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(hedgerow_test_programs hedgerow hedgerowd)
