# find_package(Hedgerow [COMPONENTS core client]) gives Hedgerow::core and
# Hedgerow::client. Asking for the core alone needs no gRPC.

include(CMakeFindDependencyMacro)

find_dependency(absl)
find_dependency(ICU COMPONENTS uc)
find_dependency(LibXml2)
find_dependency(nlohmann_json)
find_dependency(TBB)
include(${CMAKE_CURRENT_LIST_DIR}/hedgerow-core.cmake)

if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/hedgerow-client.cmake
   AND (NOT Hedgerow_FIND_COMPONENTS OR "client" IN_LIST Hedgerow_FIND_COMPONENTS))
  find_dependency(Protobuf)
  find_dependency(PkgConfig)
  pkg_check_modules(hedgerow_grpcpp QUIET IMPORTED_TARGET grpc++)
  if(NOT hedgerow_grpcpp_FOUND)
    set(Hedgerow_FOUND FALSE)
    set(Hedgerow_NOT_FOUND_MESSAGE "Hedgerow::client needs gRPC; on Debian, libgrpc++-dev")
    return()
  endif()
  include(${CMAKE_CURRENT_LIST_DIR}/hedgerow-client.cmake)
endif()

foreach(hedgerow_component IN LISTS Hedgerow_FIND_COMPONENTS)
  if(TARGET Hedgerow::${hedgerow_component})
    set(Hedgerow_${hedgerow_component}_FOUND TRUE)
  elseif(Hedgerow_FIND_REQUIRED_${hedgerow_component})
    set(Hedgerow_FOUND FALSE)
    set(Hedgerow_NOT_FOUND_MESSAGE "this installation has no component ${hedgerow_component}")
  endif()
endforeach()
