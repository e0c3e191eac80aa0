//! Lowers linked shaders through naga to SPIR-V.
