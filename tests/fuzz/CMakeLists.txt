# The same checks of our parsers serve RapidCheck, in every test run, and
# libFuzzer, under `./run fuzz`.
find_package(rapidcheck REQUIRED)
hedgerow_test(parser_properties hedgerow_document rapidcheck)

if(HEDGEROW_SANITIZE MATCHES fuzzer-no-link)
  add_executable(fuzzer fuzzer/fuzzer.cc)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzzer OBJECT fuzzer/fuzzer.cc)
endif()
target_sources(fuzzer PRIVATE targets.cc)
target_link_libraries(fuzzer PRIVATE hedgerow_document)
