# Each part links only to the parts below it.

find_package(absl REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(LibXml2 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)

hedgerow_library(base base absl::btree absl::cord absl::flat_hash_map absl::flat_hash_set
  absl::function_ref absl::hash absl::node_hash_map absl::inlined_vector absl::span absl::status absl::statusor
  absl::str_format absl::strings absl::synchronization absl::time)
hedgerow_library(pram pram hedgerow_base TBB::tbb)
hedgerow_library(automata automata hedgerow_base)
hedgerow_library(trees trees hedgerow_automata hedgerow_pram)
# A step is cheap only when its body is inlined and its counter is a register.
target_compile_options(hedgerow_trees PRIVATE
  $<$<CXX_COMPILER_ID:GNU>:--param=max-inline-insns-auto=60 --param=inline-unit-growth=100>)
hedgerow_library(strings strings hedgerow_trees)
hedgerow_library(xml xml hedgerow_base LibXml2::LibXml2)
hedgerow_library(languages languages hedgerow_automata hedgerow_xml nlohmann_json::nlohmann_json
  ICU::uc)
hedgerow_library(document document hedgerow_languages hedgerow_strings)
add_library(Hedgerow::core ALIAS hedgerow_document)
