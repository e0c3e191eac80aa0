//! The pixel format table, with packing, unpacking and compression.
