//! The C ABI of libtachylite.so: GL, GLX and EGL.
