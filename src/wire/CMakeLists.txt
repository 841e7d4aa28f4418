msnip_library(wire PRIVATE fmt::fmt)
