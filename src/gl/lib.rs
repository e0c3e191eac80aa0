//! The OpenGL front end: contexts, objects, validation and state.
