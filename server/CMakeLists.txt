find_package(absl REQUIRED)
find_package(CLI11 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-pull)
find_library(GRPC_REFLECTION grpc++_reflection REQUIRED)

set(out ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${out})
set(health ${out}/health.pb.cc ${out}/health.pb.h ${out}/health.grpc.pb.cc ${out}/health.grpc.pb.h)
add_custom_command(OUTPUT ${health}
  COMMAND ${Protobuf_PROTOC_EXECUTABLE} --cpp_out=${out} --grpc_out=${out}
          --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN} health.proto
  DEPENDS rpc/health.proto
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/rpc)
add_custom_target(hedgerow_health_generated DEPENDS ${health})
add_dependencies(hedgerow_generated hedgerow_health_generated)
add_library(hedgerow_health STATIC ${health})
target_include_directories(hedgerow_health SYSTEM PRIVATE ${out})
target_link_libraries(hedgerow_health PUBLIC hedgerow_grpc)
target_compile_options(hedgerow_health PRIVATE -O1)

hedgerow_library(server . hedgerow_document hedgerow_health PkgConfig::prometheus SQLite::SQLite3
  OpenSSL::Crypto ZLIB::ZLIB spdlog::spdlog ${GRPC_REFLECTION})
target_include_directories(hedgerow_server SYSTEM PRIVATE ${out})

add_executable(hedgerowd main.cc)
target_compile_definitions(hedgerowd PRIVATE HEDGEROW_VERSION="${PROJECT_VERSION}")
target_link_libraries(hedgerowd PRIVATE hedgerow_server CLI11::CLI11 absl::synchronization)
