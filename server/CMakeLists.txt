find_package(CLI11 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-pull)
find_library(GRPC_REFLECTION grpc++_reflection REQUIRED)

hedgerow_library(server . hedgerow_document hedgerow_grpc PkgConfig::prometheus SQLite::SQLite3
  OpenSSL::Crypto ZLIB::ZLIB spdlog::spdlog ${GRPC_REFLECTION})

add_executable(hedgerowd main.cc)
target_compile_definitions(hedgerowd PRIVATE HEDGEROW_VERSION="${PROJECT_VERSION}")
target_link_libraries(hedgerowd PRIVATE hedgerow_server CLI11::CLI11)
