# Each sub-folder holds one benchmark, NAME_bench, which links this.
add_library(hedgerow_bench_report STATIC EXCLUDE_FROM_ALL report.cc)
target_link_libraries(hedgerow_bench_report PUBLIC hedgerow_test_support)
