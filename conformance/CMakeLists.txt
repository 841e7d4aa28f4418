msnip_library(conformance PUBLIC msnip::model PRIVATE fmt::fmt)
