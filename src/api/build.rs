//! Generates the `gl*` entry points and the tokens of GLX and EGL, and sets how the library is linked.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use tachylite_registry::{Bindings, generate};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?);
    let entry_points = generate::entry_points(&Bindings::load()?).map_err(|error| error.to_string())?;
    fs::write(folder.join("entry_points.rs"), entry_points)?;
    fs::write(folder.join("glx.rs"), generate::tokens(generate::WindowSystem::Glx)?)?;
    fs::write(folder.join("egl.rs"), generate::tokens(generate::WindowSystem::Egl)?)?;
    // GetProcAddress must return our own functions even when a tracer or glvnd defines the same names.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-Bsymbolic");
    // Our threads and thread destructors outlive a dlclose.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    Ok(())
}
