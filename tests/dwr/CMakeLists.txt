msnip_tests(dwr msnip::conformance msnip::replay)
