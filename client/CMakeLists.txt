find_package(absl REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc *.h)
add_library(hedgerow_client STATIC ${sources})
target_link_libraries(hedgerow_client
  PUBLIC hedgerow_proto
  PRIVATE hedgerow_grpc hedgerow_xml nlohmann_json::nlohmann_json)
add_library(Hedgerow::client ALIAS hedgerow_client)

if(NOT HEDGEROW_BUILD_PROGRAMS)
  return()
endif()
find_package(CLI11 REQUIRED)
find_library(LIBEDIT edit REQUIRED)
add_subdirectory(measure)
hedgerow_library(cli cli hedgerow_client hedgerow_document hedgerow_measure CLI11::CLI11
  ${LIBEDIT})
target_compile_definitions(hedgerow_cli PRIVATE HEDGEROW_VERSION="${PROJECT_VERSION}")
add_executable(hedgerow cli/main.cc)
target_link_libraries(hedgerow PRIVATE hedgerow_cli absl::synchronization)

# Loading gRPC's fifty shared libraries is two fifths of a short `hedgerow check`.
# mold takes symbols from these archives first, and then drops those libraries.
find_library(GRPC_ARCHIVE libgrpc.a)
if(MOLD AND GRPC_ARCHIVE AND NOT HEDGEROW_SANITIZE)
  get_filename_component(folder ${GRPC_ARCHIVE} DIRECTORY)
  set(names grpc++ grpc gpr upb address_sorting re2 cares protobuf absl_*
    edit tinfo bsd md)
  list(TRANSFORM names REPLACE ".+" "${folder}/lib\\0.a")
  file(GLOB archives ${names})
  target_link_options(hedgerow PRIVATE ${archives} LINKER:--gc-sections)
  # Five hundred static initialisers would otherwise page in all of the code.
  target_link_options(hedgerow PRIVATE LINKER:-z,keep-text-section-prefix)
endif()
