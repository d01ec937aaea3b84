hedgerow_test(pram hedgerow_pram)
