# A project of your own that uses Hedgerow: an installed one, or with
# -DHEDGEROW_GIT=URL one that it fetches and builds.

cmake_minimum_required(VERSION 3.25)
project(HedgerowExamples LANGUAGES CXX)

set(HEDGEROW_GIT "" CACHE STRING "Hedgerow's git URL")
set(HEDGEROW_GIT_TAG main CACHE STRING "The branch, tag or commit to fetch")

if(HEDGEROW_GIT)
  include(FetchContent)
  FetchContent_Declare(Hedgerow GIT_REPOSITORY ${HEDGEROW_GIT} GIT_TAG ${HEDGEROW_GIT_TAG})
  FetchContent_MakeAvailable(Hedgerow)
elseif(NOT TARGET Hedgerow::client)
  find_package(Hedgerow REQUIRED)
endif()

add_executable(example_client client.cc)
target_link_libraries(example_client PRIVATE Hedgerow::client)

add_executable(example_embed embed.cc)
target_link_libraries(example_embed PRIVATE Hedgerow::core)
