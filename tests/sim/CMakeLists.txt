msnip_tests(sim test_generator)
