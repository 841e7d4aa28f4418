msnip_tests(conformance msnip::conformance msnip::replay)
