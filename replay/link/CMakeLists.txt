# Finds datagrams in frames. The plugin links it too, so it uses no capture library.
msnip_library(link PUBLIC msnip::wire PRIVATE fmt::fmt)
