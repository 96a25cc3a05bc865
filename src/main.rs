//! The `zirconia` command. Each subcommand is a module with its `Arguments` and a `run` function.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Runs Fuchsia programs on Linux.
#[derive(Parser)]
#[command(version, arg_required_else_help = true)]
struct Zirconia {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run, check or draw a tree of components
    #[command(subcommand)]
    Component(component::Arguments),
    /// Check FIDL files, and write C++ bindings for them
    Fidl(fidl::Arguments),
    /// Run a program, and write a profile of its heap
    Heapdump(heapdump::Arguments),
    /// Print the folder that Zirconia is installed in
    Prefix,
    /// Run a program with folders bound into its namespace
    Run(run::Arguments),
    /// Run a program, and show each system call of each of its processes
    Trace(trace::Arguments),
}

mod abi;
mod component;
mod fidl;
mod heapdump;
mod names;
mod prefix;
mod preload;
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
        Command::Prefix => prefix::run(),
        Command::Run(arguments) => run::run(arguments),
        Command::Trace(arguments) => trace::run(arguments),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("zirconia: {error}");
        ExitCode::FAILURE
    })
}
