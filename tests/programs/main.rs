//! Tests that run whole programs on the layer: our own in `c/` and `python/`, each under a display server of its own.

mod command;
mod environment;
mod install;
mod processes;
mod support;
mod swapchain;
mod symbols;
mod toolkits;
mod wayland;
mod windows;
