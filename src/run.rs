//! `zirconia run`: runs a program with folders bound into its namespace.
//!
//! `libfdio` does the binding, so this checks the arguments, sets two variables and becomes the
//! program. Its exit status and its signals are then the program's own.

mod binds;
mod program;

use std::env;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

use crate::{Outcome, prefix};

const LIBRARY: &str = "libfdio.so.1";

/// The exit codes that shells have for these cases.
const CANNOT_RUN: u8 = 126;
const NOT_FOUND: u8 = 127;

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
    preload(&mut stage)?;
    Err(format!("cannot run itself again: {}", stage.exec()).into())
}

fn become_program(command: &[OsString]) -> ExitCode {
    let name = &command[0];
    let (code, cause) = match program::find(name) {
        None if name.as_bytes().contains(&b'/') => (NOT_FOUND, "no such file".into()),
        None => (NOT_FOUND, "command not found".into()),
        Some(path) => match program::check_reachable(&path) {
            Err(cause) => (CANNOT_RUN, cause),
            Ok(()) => {
                (CANNOT_RUN, Command::new(path).arg0(name).args(&command[1..]).exec().to_string())
            }
        },
    };
    eprintln!("zirconia: {}: {cause}", name.display());
    code.into()
}

/// Has `command` load the `libfdio` that is installed with this program.
fn preload(command: &mut Command) -> Result<(), Box<dyn std::error::Error>> {
    let folder = prefix::find()?.join("lib");
    let library = folder.join(LIBRARY);
    if !library.is_file() {
        return Err(format!("{} is missing from this installation", library.display()).into());
    }
    // The loader has no quoting. It splits the preloads at spaces and colons, and its search path
    // at colons and semicolons.
    let has =
        |separators: &[u8]| folder.as_os_str().as_bytes().iter().any(|it| separators.contains(it));
    if !has(b" :") {
        prepend(command, "LD_PRELOAD", library.as_os_str());
    } else if !has(b";:") {
        prepend(command, "LD_PRELOAD", LIBRARY.as_ref());
        prepend(command, "LD_LIBRARY_PATH", folder.as_os_str());
    } else {
        let advice = "move the installation to a path without colons and semicolons";
        return Err(format!("the loader cannot preload {}: {advice}", library.display()).into());
    }
    Ok(())
}

/// Puts `entry` first in the list that `variable` holds, unless it is there already.
fn prepend(command: &mut Command, variable: &str, entry: &OsStr) {
    let rest = env::var_os(variable).filter(|rest| !rest.is_empty());
    if rest.as_ref().is_none_or(|rest| env::split_paths(rest).all(|other| other != entry)) {
        let list: Vec<&OsStr> = [entry].into_iter().chain(rest.as_deref()).collect();
        command.env(variable, list.join(OsStr::new(":")));
    }
}
