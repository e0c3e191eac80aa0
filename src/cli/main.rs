//! The `tachylite` command: runs programs on the layer.

mod error;
mod library;
mod links;
mod run;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use error::Result;

/// OpenGL on Vulkan, as a drop-in libGL.
#[derive(Parser)]
#[command(name = "tachylite", version)]
struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Run a command, and everything that it starts, with Tachylite as its OpenGL
    Run {
        /// The program and its arguments
        #[arg(required = true, trailing_var_arg = true, value_hint = clap::ValueHint::CommandWithArguments)]
        command: Vec<OsString>,
    },
}

fn perform(action: Action) -> Result<ExitCode> {
    match action {
        Action::Run { command } => match run::run(&command[0], &command[1..])? {},
    }
}

fn main() -> ExitCode {
    perform(Arguments::parse().action).unwrap_or_else(|error| {
        eprintln!("tachylite: {error}");
        ExitCode::from(error.exit_status())
    })
}
