hedgerow_test(xml hedgerow_document)
