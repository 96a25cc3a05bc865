//! `zirconia run`: runs a program with folders bound into its namespace.
//!
//! `libfdio` does the binding, so this checks the arguments, sets two variables and becomes the
//! program. Its exit status and its signals are then the program's own.

mod binds;
pub mod program;

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

use crate::{Outcome, preload};

#[derive(clap::Args)]
pub struct Arguments {
    /// Serve the host's folder DIR at PATH; with :ro, only for reading
    #[arg(long, value_name = "PATH=DIR[:ro]")]
    bind: Vec<OsString>,

    /// Serve an empty folder in memory at PATH
    #[arg(long, value_name = "PATH")]
    memfs: Vec<OsString>,

    /// This is the second stage, which runs with libfdio
    #[arg(long, hide = true)]
    preloaded: bool,

    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "CMD")]
    command: Vec<OsString>,
}

pub fn run(arguments: Arguments) -> Outcome {
    if arguments.preloaded {
        return Ok(become_program(&arguments.command));
    }
    // The program, or its interpreter, may lie in a bind, where only a second stage can see it.
    let mut stage = Command::new("/proc/self/exe");
    stage.arg0("zirconia").args(["run", "--preloaded", "--"]).args(&arguments.command);
    let binds = binds::parse(&arguments.bind, &arguments.memfs)?;
    if !binds.is_empty() {
        stage.env("ZIRCONIA_BIND", binds::encode(&binds));
    }
    for (variable, entry) in preload::entries("libfdio")? {
        stage.env(variable, preload::prepend(variable, &entry));
    }
    Err(format!("cannot run itself again: {}", stage.exec()).into())
}

fn become_program(command: &[OsString]) -> ExitCode {
    let name = &command[0];
    match program::locate(name, "libfdio") {
        Ok(path) => {
            program::cannot_run(name, Command::new(path).arg0(name).args(&command[1..]).exec())
        }
        Err(code) => code,
    }
}
