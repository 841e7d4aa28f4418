msnip_tests(fuzz fuzz_harnesses)
