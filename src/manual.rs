//! `zirconia completions` and the manual pages, both written from the command's own description.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use clap::Command;
use clap_complete::Shell;

use crate::{Outcome, console};

const EXAMPLES: &str = "\
Examples:
  source <(zirconia completions bash)
  zirconia completions fish > ~/.config/fish/completions/zirconia.fish";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

pub fn print_completions(mut command: Command, arguments: Arguments) -> Outcome {
    // The generator would panic on a closed pipe.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "zirconia", &mut script);
    console::print(script)?;
    Ok(ExitCode::SUCCESS)
}

/// Writes `zirconia.1`, and a page for each subcommand.
pub fn write_pages(command: Command, folder: &Path) -> Outcome {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    write_tree(&command, folder)
        .map_err(|error| format!("cannot write into {}: {error}", folder.display()))?;
    Ok(ExitCode::SUCCESS)
}

fn write_tree(command: &Command, folder: &Path) -> io::Result<()> {
    let page = clap_mangen::Man::new(command.clone().after_help(None::<&str>))
        .source(concat!("Zirconia ", env!("CARGO_PKG_VERSION")));
    let mut text: Vec<u8> = Vec::new();
    page.render(&mut text)?;
    if let Some(help) = command.get_after_help() {
        text.extend(epilogue(&help.to_string()).bytes());
    }
    std::fs::write(folder.join(page.get_filename()), text)?;
    let mut shown = command.get_subcommands().filter(|subcommand| !subcommand.is_hide_set());
    shown.try_for_each(|subcommand| write_tree(subcommand, folder))
}

/// What `--help` ends with, in roff. Examples keep their lines.
fn epilogue(help: &str) -> String {
    let lines = help.lines().map(|line| match line {
        "Examples:" => ".SH EXAMPLES\n.nf\n".to_owned(),
        _ => {
            format!("\\&{}\n", line.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq"))
        }
    });
    format!(".PP\n{}.fi\n", lines.collect::<String>())
}
