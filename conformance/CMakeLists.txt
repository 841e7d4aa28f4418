find_package(tsl-robin-map REQUIRED)

msnip_library(conformance PUBLIC msnip::model PRIVATE fmt::fmt $<BUILD_INTERFACE:tsl::robin_map>)
