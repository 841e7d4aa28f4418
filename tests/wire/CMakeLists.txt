msnip_tests(wire rapidcheck)
