//! `tachylite run`: sets the environment, then becomes the program.
//!
//! Replacing the process leaves nothing between the caller and the program: the exit status, signals and the
//! terminal are the program's own, and its children inherit the environment.

use std::convert::Infallible;
use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::environment::{self, Route};
use crate::error::{Error, Result};

pub fn run(route: Route, hud: bool, program: &OsStr, arguments: &[OsString]) -> Result<Infallible> {
    let mut command = Command::new(program);
    command.args(arguments).envs(environment::variables(route)?).envs(hud.then_some(("TACHYLITE_HUD", "1")));
    let error = command.exec();
    Err(match error.kind() {
        ErrorKind::NotFound => Error::CommandNotFound(program.into()),
        _ => Error::CannotRun(program.into(), error),
    })
}
