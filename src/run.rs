//! `zirconia run`: runs a program with folders bound into its namespace, or its handles checked.
//!
//! `libfdio` does the binding, so this checks the arguments, sets some variables and becomes the
//! program. Its exit status and its signals are then the program's own. Only for the checks does it
//! stay behind, as the program's parent.

mod binds;
mod checks;
mod findings;

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

use program_wrapper::keep_sigpipe;

use crate::{Outcome, preload, program};

const EXAMPLES: &str = "\
Examples:
  zirconia run --bind /pkg=out/pkg:ro --memfs /data -- ./app    Give a program its namespace
  zirconia run --leaks -- ./test                                Find the handles that it leaks
  zirconia run --bad-handles -- ./test                          Find a use after close";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Serve the host's folder DIR at PATH; with :ro, only for reading
    #[arg(long, value_name = "PATH=DIR[:ro]")]
    bind: Vec<OsString>,

    /// Serve an empty folder in memory at PATH
    #[arg(long, value_name = "PATH")]
    memfs: Vec<OsString>,

    /// Fail if any process exits with handles open, and show where each was made
    #[arg(long)]
    leaks: bool,

    /// Stop a process at a double close or a use after close, and show where the handle was closed
    #[arg(long)]
    bad_handles: bool,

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
    // Otherwise AddressSanitizer refuses to come after libfdio, which passes its calls on.
    stage
        .env("ASAN_OPTIONS", preload::prepend("ASAN_OPTIONS", "verify_asan_link_order=0".as_ref()));
    if arguments.leaks || arguments.bad_handles {
        return checks::run(stage, arguments.leaks, arguments.bad_handles);
    }
    Err(format!("cannot run itself again: {}", keep_sigpipe(&mut stage).exec()).into())
}

fn become_program(command: &[OsString]) -> ExitCode {
    let name = &command[0];
    match program::locate(name, "libfdio") {
        Ok(path) => {
            let error = keep_sigpipe(Command::new(path).arg0(name).args(&command[1..])).exec();
            program::cannot_start(name, &error)
        }
        Err(code) => code,
    }
}
