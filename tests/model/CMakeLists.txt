msnip_tests(model msnip::model)
