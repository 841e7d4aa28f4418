msnip_tests(conformance msnip::conformance test_generator)
