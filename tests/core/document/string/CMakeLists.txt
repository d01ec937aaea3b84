find_package(PkgConfig REQUIRED)
pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
hedgerow_test(strings hedgerow_document PkgConfig::RE2)
