//! `cargo install` keeps only executables, so there the command carries its library, which a nested build makes.
//! An everyday build skips this, and finds the library beside the command.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/cli/build.rs");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let carried = out.join("carried-library");
    // Cargo leaves this file in the sources that it has fetched.
    if !Path::new(".cargo-ok").exists() && env::var_os("CARGO_FEATURE_CARRY_LIBRARY").is_none() {
        return Ok(fs::write(carried, [])?);
    }
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=shaders");
    let (folder, target) = (out.join("nested"), env::var("TARGET")?);
    let profile = if env::var("PROFILE")? == "release" { "release" } else { "unoptimised" };
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo.args(["build", "--locked", "--package", "tachylite-api", "--profile", profile, "--target", &target]);
    cargo.arg("--config").arg(format!("profile.{profile}.strip='symbols'")).arg("--target-dir").arg(&folder);
    if !cargo.status()?.success() {
        return Err("the library did not build".into());
    }
    fs::copy(folder.join(target).join(profile).join("libtachylite.so"), carried)?;
    Ok(())
}
