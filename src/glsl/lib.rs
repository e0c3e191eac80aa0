//! The GLSL compiler and linker: text to typed IR and reflection.
