# hedgerow_proto holds the messages and their conversions. hedgerow_grpc holds
# the stubs, which only the server's and the client's transports include.

find_package(PkgConfig REQUIRED)
find_package(Protobuf REQUIRED)
pkg_check_modules(hedgerow_grpcpp REQUIRED IMPORTED_TARGET grpc++)
find_program(GRPC_CPP_PLUGIN grpc_cpp_plugin REQUIRED)

set(out ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${out})
file(GLOB_RECURSE protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.proto)
list(TRANSFORM protos REPLACE "(.*)\\.proto" "${out}/\\1.pb.cc" OUTPUT_VARIABLE messages)
list(TRANSFORM protos REPLACE "(.*)\\.proto" "${out}/\\1.pb.h" OUTPUT_VARIABLE headers)
set(stubs ${out}/hedgerow/v1/service.grpc.pb.cc ${out}/hedgerow/v1/service.grpc.pb.h)
add_custom_command(OUTPUT ${messages} ${headers} ${stubs}
  COMMAND protobuf::protoc --cpp_out=${out} ${protos}
  COMMAND protobuf::protoc --grpc_out=${out} --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN}
          hedgerow/v1/service.proto
  DEPENDS ${protos}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Generating the API's code")
add_custom_target(hedgerow_generated DEPENDS ${messages} ${headers} ${stubs})

hedgerow_library(proto . hedgerow_base protobuf::libprotobuf)
target_sources(hedgerow_proto PRIVATE ${messages})
target_include_directories(hedgerow_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)
add_dependencies(hedgerow_proto hedgerow_generated)

add_library(hedgerow_grpc STATIC ${stubs})
target_link_libraries(hedgerow_grpc PUBLIC hedgerow_proto PkgConfig::hedgerow_grpcpp)
# The stubs only forward calls, and compile much faster so.
target_compile_options(hedgerow_grpc PRIVATE -O1)
