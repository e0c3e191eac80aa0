//! Tests that run whole programs on the layer: our own in `c/` and `python/`, each under a display server of its own.

mod command;
mod environment;
mod install;
mod support;
mod symbols;
mod toolkits;
mod wayland;
mod windows;
