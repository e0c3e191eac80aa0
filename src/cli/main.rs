//! The `tachylite` command: runs programs on the layer, installs it, and tells what a machine can do.

mod doctor;
mod environment;
mod error;
mod install;
mod library;
mod links;
mod manual;
mod run;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use clap_complete::Shell;

use environment::Route;
use error::{AtPath, Result};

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
        /// How programs reach Tachylite [default: glvnd beside NVIDIA's driver, otherwise drop-in]
        #[arg(long)]
        route: Option<Route>,
        /// Show the frame time, draws and pipeline compiles over each window
        #[arg(long)]
        hud: bool,
        /// The program and its arguments
        #[arg(required = true, trailing_var_arg = true, value_hint = clap::ValueHint::CommandWithArguments)]
        command: Vec<OsString>,
    },
    /// Print the variables that select Tachylite, for eval "$(tachylite env)"
    Env {
        /// How programs reach Tachylite [default: glvnd where the system has it, otherwise drop-in]
        #[arg(long)]
        route: Option<Route>,
    },
    /// List the devices and window systems, draw a test frame, and say how to mend what is wrong
    Doctor {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Copy Tachylite into a folder, with its glvnd vendor files; the system's default OpenGL stays as it is
    Install {
        /// The folder, such as /usr/local or ~/.local
        #[arg(long, value_hint = clap::ValueHint::DirPath)]
        prefix: PathBuf,
    },
    /// Remove exactly what install put into a folder
    Uninstall {
        /// The folder that was given to install
        #[arg(long, value_hint = clap::ValueHint::DirPath)]
        prefix: PathBuf,
    },
    /// Print a shell's completions
    Completions { shell: Shell },
    /// Print the manual page, in roff
    Manual,
}

fn perform(action: Action) -> Result<ExitCode> {
    let text = match action {
        Action::Run { route, hud, command } => {
            match run::run(route.unwrap_or_else(Route::for_run), hud, &command[0], &command[1..])? {}
        }
        Action::Env { route } => environment::exports(route.unwrap_or_else(Route::for_shell))?,
        Action::Doctor { json } => {
            let report = doctor::Report::gather()?;
            print(if json { report.to_json() } else { report.to_text() }.as_bytes())?;
            return Ok(if report.is_healthy() { ExitCode::SUCCESS } else { ExitCode::FAILURE });
        }
        Action::Install { prefix } => install::install(&prefix)?.into_bytes(),
        Action::Uninstall { prefix } => install::uninstall(&prefix)?.into_bytes(),
        Action::Completions { shell } => manual::completions(shell),
        Action::Manual => manual::page()?,
    };
    print(&text).map(|()| ExitCode::SUCCESS)
}

/// A reader that has seen enough is no failure.
fn print(text: &[u8]) -> Result<()> {
    match io::stdout().write_all(text) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.at("standard output"),
    }
}

fn main() -> ExitCode {
    perform(Arguments::parse().action).unwrap_or_else(|error| {
        eprintln!("tachylite: {error}");
        ExitCode::from(error.exit_status())
    })
}
