# One library per source folder and one test program per test folder.

# hedgerow_library(NAME FOLDER DEPENDENCY...) builds hedgerow_NAME from every
# .cc file under FOLDER, except programs' *main.cc.
function(hedgerow_library name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc ${folder}/*.h)
  list(FILTER sources EXCLUDE REGEX "main\\.cc$")
  add_library(hedgerow_${name} STATIC ${sources})
  set_target_properties(hedgerow_${name} PROPERTIES LINKER_LANGUAGE CXX)
  target_include_directories(hedgerow_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(hedgerow_${name} PUBLIC cxx_std_20)
  if(NOT PROJECT_IS_TOP_LEVEL)
    # Keeps the other project's warnings out of our headers.
    set_target_properties(hedgerow_${name} PROPERTIES SYSTEM ON)
  endif()
  target_link_libraries(hedgerow_${name} PUBLIC ${ARGN})
endfunction()

# hedgerow_test(NAME DEPENDENCY...) builds NAME_test from every .cc file in the
# calling folder. They compile as one unit, since parsing GoogleTest once a file
# would take most of the build.
function(hedgerow_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  add_executable(${name}_test ${sources})
  set_target_properties(${name}_test PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)
  target_compile_options(${name}_test PRIVATE -O1)
  target_link_libraries(${name}_test PRIVATE hedgerow_test_support GTest::gmock_main ${ARGN})
  add_test(NAME ${name} COMMAND ${name}_test --gtest_brief=1)
endfunction()
