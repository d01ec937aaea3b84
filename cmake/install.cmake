# What `cmake --install` and the package hold.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The headers are named from the checkout's root, so they get a folder of their own.
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/hedgerow)
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/Hedgerow)
set(data ${CMAKE_INSTALL_DATADIR}/hedgerow)

# Exports TARGET as Hedgerow::NAME, with those libraries of ours that it links
# and that no earlier call took.
function(hedgerow_export name target)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  set(pending ${target})
  while(pending)
    list(POP_FRONT pending library)
    if(NOT library MATCHES "^hedgerow_" OR library IN_LIST exported)
      continue()
    endif()
    list(APPEND exported ${library})
    install(TARGETS ${library} EXPORT hedgerow-${name} INCLUDES DESTINATION ${headers})
    get_target_property(linked ${library} LINK_LIBRARIES)
    list(APPEND pending ${linked})
  endwhile()
  install(EXPORT hedgerow-${name} NAMESPACE Hedgerow:: DESTINATION ${config})
  set(exported ${exported} PARENT_SCOPE)
endfunction()

set(exported "")
hedgerow_export(core hedgerow_document)
install(DIRECTORY core DESTINATION ${headers} FILES_MATCHING PATTERN *.h)
write_basic_package_version_file(HedgerowConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/HedgerowConfig.cmake ${PROJECT_BINARY_DIR}/HedgerowConfigVersion.cmake
  DESTINATION ${config})
install(DIRECTORY examples DESTINATION ${data} PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)

if(HEDGEROW_BUILD_SERVICE)
  hedgerow_export(client hedgerow_client)
  install(FILES client/client.h client/files.h DESTINATION ${headers}/client)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/proto/generated/hedgerow/v1
    DESTINATION ${headers}/hedgerow FILES_MATCHING PATTERN *.h)
  install(DIRECTORY proto/hedgerow/v1 DESTINATION ${data}/proto/hedgerow)
endif()

if(HEDGEROW_BUILD_PROGRAMS)
  install(TARGETS hedgerow hedgerowd)
  install(FILES deploy/systemd/hedgerow.service DESTINATION lib/systemd/system)
  install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/hedgerow)

  # Written while installing, so that building the two programs is enough.
  set(manual ${PROJECT_BINARY_DIR}/manual)
  install(CODE "execute_process(COMMAND_ERROR_IS_FATAL ANY COMMAND python3
    [[${PROJECT_SOURCE_DIR}/scripts/manual.py]] --output [[${manual}]]
    [[$<TARGET_FILE:hedgerow>]] [[$<TARGET_FILE:hedgerowd>]])")
  install(DIRECTORY ${manual}/man1 TYPE MAN)
  install(DIRECTORY ${manual}/completions DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion)
  install(CODE "file(REMOVE_RECURSE [[${manual}]])")
endif()
