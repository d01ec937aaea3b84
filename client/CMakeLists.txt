find_package(CLI11 REQUIRED)
find_package(absl REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc *.h)
add_library(hedgerow_client STATIC ${sources})
target_link_libraries(hedgerow_client
  PUBLIC hedgerow_proto
  PRIVATE hedgerow_grpc hedgerow_xml nlohmann_json::nlohmann_json)
add_library(Hedgerow::client ALIAS hedgerow_client)

hedgerow_library(cli cli hedgerow_client hedgerow_document CLI11::CLI11)
target_compile_definitions(hedgerow_cli PRIVATE HEDGEROW_VERSION="${PROJECT_VERSION}")
add_executable(hedgerow cli/main.cc)
target_link_libraries(hedgerow PRIVATE hedgerow_cli)
