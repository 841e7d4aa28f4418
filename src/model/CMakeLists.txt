msnip_library(model PUBLIC msnip::wire PRIVATE fmt::fmt)
