msnip_tests(live_parts msnip::live)
