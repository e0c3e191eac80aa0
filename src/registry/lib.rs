//! Generates entry points and tables from the Khronos registry at build time.
