//! Generates GL's enums and the list of commands.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use tachylite_registry::{Bindings, generate};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?);
    let bindings = Bindings::load().map_err(|error| error.to_string())?;
    fs::write(folder.join("enums.rs"), generate::enums(&bindings))?;
    fs::write(folder.join("commands.rs"), generate::commands(&bindings))?;
    Ok(())
}
