//! Configs and drawables for X11 and headless use.
