msnip_tests(active msnip::conformance msnip::replay)
