hedgerow_test(trees hedgerow_trees)
# The longest under --long, so ctest starts it first.
set_tests_properties(trees PROPERTIES COST 1000)
