hedgerow_test(trees hedgerow_trees)
