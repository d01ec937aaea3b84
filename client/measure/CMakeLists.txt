find_package(nlohmann_json REQUIRED)

# The example languages are built in, so that `measure` runs anywhere.
set(examples "")
foreach(name brackets.json mirror.json palindromes.abnf true-formulas.json)
  set(path ${PROJECT_SOURCE_DIR}/examples/languages/${name})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  file(READ ${path} bytes)
  string(APPEND examples "{\"${name}\", R\"example(${bytes})example\"},\n")
endforeach()
file(CONFIGURE OUTPUT example_languages.inc CONTENT "@examples@" @ONLY)

hedgerow_library(measure ${CMAKE_CURRENT_SOURCE_DIR} hedgerow_document nlohmann_json::nlohmann_json)
target_include_directories(hedgerow_measure PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
