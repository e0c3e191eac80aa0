//! Generates GL's enums and the list of commands, and the digest by which caches tell one build from another.

use std::error::Error;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use tachylite_registry::{Bindings, generate};

/// All that decides what a shader compiles to.
const COMPILER_SOURCES: [&str; 4] = ["../glsl", "../shader", "program", "../../Cargo.lock"];

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?);
    let bindings = Bindings::load().map_err(|error| error.to_string())?;
    fs::write(folder.join("enums.rs"), generate::enums(&bindings))?;
    fs::write(folder.join("commands.rs"), generate::commands(&bindings))?;

    let mut hasher = DefaultHasher::new();
    for source in COMPILER_SOURCES {
        println!("cargo::rerun-if-changed={source}");
        hash_tree(Path::new(source), &mut hasher)?;
    }
    println!("cargo::rustc-env=COMPILER_DIGEST={:016x}", hasher.finish());
    Ok(())
}

fn hash_tree(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if !path.is_dir() {
        return fs::read(path).map(|contents| contents.hash(hasher));
    }
    let mut children = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    children.sort();
    children.iter().try_for_each(|child| hash_tree(child, hasher))
}
