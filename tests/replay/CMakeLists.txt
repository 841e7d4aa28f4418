msnip_tests(replay msnip::replay PkgConfig::libarchive PkgConfig::libpcap)
