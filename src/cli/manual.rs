//! Shell completions and the manual page, both made from the definition of the arguments.

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use crate::Arguments;
use crate::error::{AtPath, Result};

/// The manual's section on the environment is the table of this page.
const VARIABLES: &str = include_str!("../../docs/variables.md");

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "tachylite", &mut script);
    script
}

/// One page holds every subcommand.
pub fn page() -> Result<Vec<u8>> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let mut body = Roff::new();
    body.control("SH", ["COMMANDS"]);
    for action in command.get_subcommands_mut() {
        let usage = action.render_usage().to_string();
        entry(&mut body, usage.trim_start_matches("Usage: "), &action.get_about().unwrap_or_default().to_string());
        body.control("RS", []);
        for (name, help) in action
            .get_arguments()
            .filter(|option| option.get_id() != "help")
            .filter_map(|option| Some((option.get_long()?, option.get_help()?)))
        {
            entry(&mut body, &format!("--{name}"), &help.to_string());
        }
        body.control("RE", []);
    }
    body.control("SH", ["ENVIRONMENT"]);
    for row in VARIABLES.lines().filter_map(|line| line.strip_prefix("| `")) {
        let cells: Vec<String> = row.split(" |").map(|cell| cell.trim().replace('`', "")).collect();
        if let [name, values, meaning, ..] = &cells[..] {
            entry(&mut body, name, &format!("{meaning} Values: {values}."));
        }
    }
    body.control("SH", ["EXIT STATUS"]);
    body.text([roman(
        "That of the command that was run; 127 if it is not found, 126 if it cannot be run, 125 if tachylite fails.",
    )]);

    let (head, mut page) = (Man::new(command), Vec::new());
    let sections = [Man::render_title, Man::render_name_section, Man::render_synopsis_section];
    sections
        .iter()
        .try_for_each(|render| render(&head, &mut page))
        .and_then(|()| body.to_writer(&mut page))
        .at("the manual")?;
    Ok(page)
}

fn entry(page: &mut Roff, term: &str, meaning: &str) {
    page.control("TP", []).text([bold(term)]).text([roman(meaning)]);
}
