//! The `zirconia` command. Each subcommand is a module with its `Arguments` and a `run` function.

// Those macros panic on a closed pipe. `console` has what to use instead.
#![deny(clippy::print_stdout, clippy::print_stderr)]

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  zirconia trace -- ./program                  show its system calls and FIDL messages
  zirconia run --leaks -- ./program            find the handles that it never closes
  zirconia ps 4242                             see what that process's system is blocked on
  zirconia run --bind /pkg=. -- ls /pkg        give any tool a Fuchsia namespace
  zirconia component run meta/root.cml         run a tree of components

Each command has a --help of its own. The manual is in share/doc/zirconia, under the folder that
`zirconia prefix` prints.";

/// Runs Fuchsia programs on Linux.
#[derive(Parser)]
#[command(version, arg_required_else_help = true, after_help = EXAMPLES)]
struct Zirconia {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print a script that completes this command in a shell
    Completions(manual::Arguments),
    /// Run, check or draw a tree of components
    #[command(subcommand)]
    Component(component::Arguments),
    /// Check FIDL files, and write C++ bindings for them
    Fidl(fidl::Arguments),
    /// List a running process's handles, their peers and their queues
    #[command(after_help = inspect::HANDLES_EXAMPLES)]
    Handles(inspect::Arguments),
    /// Run a program, and write a profile of its heap
    Heapdump(heapdump::Arguments),
    /// Write the manual pages into a folder
    #[command(hide = true)]
    Manual { folder: PathBuf },
    /// Print the folder that Zirconia is installed in
    #[command(after_help = prefix::EXAMPLES)]
    Prefix,
    /// Show what each thread of a running system waits for, and any deadlock
    #[command(after_help = inspect::PS_EXAMPLES)]
    Ps(inspect::Arguments),
    /// Run a program with folders bound into its namespace, or its handles checked
    Run(run::Arguments),
    /// Run a program, and show each system call of each of its processes
    Trace(trace::Arguments),
}

mod abi;
mod advice;
mod component;
mod console;
mod fidl;
mod heapdump;
mod inspect;
mod manual;
mod names;
mod prefix;
mod preload;
mod procfs;
mod program;
mod run;
mod terminal;
mod trace;

/// What a subcommand ends with. An error is printed, and the exit code is then 1.
type Outcome = Result<ExitCode, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let outcome: Outcome = match Zirconia::parse().command {
        Command::Fidl(arguments) => fidl::run(arguments),
        Command::Heapdump(arguments) => heapdump::run(arguments),
        Command::Component(arguments) => component::run(arguments),
        Command::Completions(arguments) => {
            manual::print_completions(Zirconia::command(), arguments)
        }
        Command::Manual { folder } => manual::write_pages(Zirconia::command(), &folder),
        Command::Handles(arguments) => inspect::handles(arguments),
        Command::Ps(arguments) => inspect::ps(arguments),
        Command::Prefix => prefix::run(),
        Command::Run(arguments) => run::run(arguments),
        Command::Trace(arguments) => trace::run(arguments),
    };
    outcome.unwrap_or_else(|error| {
        console::say(&error.to_string());
        ExitCode::FAILURE
    })
}
