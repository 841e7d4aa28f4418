# Real interfaces, on Linux.
msnip_library(live PUBLIC msnip::replay PRIVATE fmt::fmt PkgConfig::libpcap)
