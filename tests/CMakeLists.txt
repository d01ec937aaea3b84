find_package(GTest REQUIRED)

hedgerow_library(test_support support hedgerow_base GTest::gmock)
target_compile_definitions(hedgerow_test_support PRIVATE
  HEDGEROW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Every folder with a CMakeLists.txt holds one test program or benchmark.
file(GLOB_RECURSE lists CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CMakeLists.txt)
list(REMOVE_ITEM lists CMakeLists.txt)
if(NOT HEDGEROW_BUILD_PROGRAMS)
  list(FILTER lists EXCLUDE REGEX "^(client|server|shipped|bench/service)/")
endif()
foreach(list ${lists})
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
