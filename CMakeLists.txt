cmake_minimum_required(VERSION 3.25)
project(Hedgerow VERSION 0.1.0 LANGUAGES CXX)

option(HEDGEROW_BUILD_SERVICE "Build the gRPC server and client" ON)
option(HEDGEROW_BUILD_TESTS "Build tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
set(HEDGEROW_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

include(cmake/toolchain.cmake)
include(cmake/targets.cmake)

add_subdirectory(core)
if(HEDGEROW_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
