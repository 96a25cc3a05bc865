//! `zirconia trace`: runs a program, and tells of every system call that it and its descendants make.
//!
//! `signature` tells the library what to record, and `session` collects the records. `sequence`
//! makes ordered calls of them, `describe` spells those out, and `report` and `timeline` write them.

mod arrows;
mod call;
mod describe;
mod filter;
mod meaning;
mod messages;
mod output;
mod payload;
mod report;
mod sequence;
mod session;
mod signature;
mod timeline;
mod values;

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use program_wrapper::end_like;
use trace_link::Link;

use self::describe::Describer;
use self::filter::Filter;
use self::messages::{Libraries, Reader};
use self::output::Output;
use self::report::Report;
use self::session::Session;
use self::timeline::Timeline;
use crate::console::say;
use crate::terminal;
use crate::{Outcome, abi, program};

const EXAMPLES: &str = "\
Examples:
  zirconia trace -- ./program
  zirconia trace --fidl echo.fidl --only 'Echo.*' -- ./client
  zirconia trace --only channel,port_wait -o calls.txt -- zirconia component run root.cml
  zirconia trace --perfetto trace.json -o /dev/null -- ctest -R echo";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Also decode the messages of these .fidl files, or of those in these folders; put -- before CMD
    #[arg(long, value_name = "PATH", num_args = 1..)]
    fidl: Vec<PathBuf>,

    /// Show only the calls whose name or FIDL method contains PATTERN, or fits it if it has * or ?
    #[arg(long, value_name = "PATTERN")]
    only: Vec<String>,

    /// Also write a timeline, with an arrow from each write to its read, for ui.perfetto.dev
    #[arg(long, value_name = "FILE")]
    perfetto: Option<PathBuf>,

    /// Write the lines to FILE instead of the standard error
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Do not shorten buffers and messages
    #[arg(long)]
    full: bool,

    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "CMD")]
    command: Vec<OsString>,
}

/// How much of a value is shown.
#[derive(Clone, Copy)]
struct Limits {
    bytes: usize,
    elements: usize,
    /// The characters of a FIDL string, and of a whole message.
    string: usize,
    message: usize,
}

impl Limits {
    const BRIEF: Self = Self { bytes: 64, elements: 8, string: 256, message: 1200 };
    const FULL: Self =
        Self { bytes: 65536, elements: usize::MAX, string: usize::MAX, message: usize::MAX };
}

pub fn run(arguments: Arguments) -> Outcome {
    let Arguments { fidl, only, perfetto, output, full, command: words } = arguments;
    let limits = if full { Limits::FULL } else { Limits::BRIEF };
    let (libraries, filter) = (Libraries::load(&fidl)?, Filter::new(&only));
    warn_of_idle_patterns(&filter, &libraries);
    let name = &words[0];
    let mut command = match program::find_or_complain(name) {
        Ok(path) => Command::new(path),
        Err(code) => return Ok(code),
    };
    command.arg0(name).args(&words[1..]);

    let lines = output.map_or_else(Output::stderr, |path| Output::create(&path))?;
    let timeline = perfetto.map(|path| Output::create(&path)).transpose()?.map(Timeline::new);
    let describer = Describer::new(Reader::new(libraries, limits, lines.palette()), limits);
    let link = Link::create(&signature::plans(limits))
        .map_err(|error| format!("cannot share memory with the program: {error}"))?;
    let mut report = Report::new(lines, timeline, describer, filter, session::now());
    let status = Session::start(link, command).map(|session| session.run(&mut report));
    let written = report.finish().inspect_err(|error| say(&error.to_string()));
    Ok(match status {
        Ok(status) if status.success() && written.is_err() => ExitCode::FAILURE,
        Ok(status) => end_like(status),
        Err(error) => program::cannot_start(name, &error),
    })
}

fn warn_of_idle_patterns(filter: &Filter, libraries: &Libraries) {
    let syscalls = abi::SYSCALLS.iter().map(|syscall| syscall.name);
    let names: Vec<&str> = syscalls.chain(libraries.method_names()).collect();
    for pattern in filter.idle_patterns(&names) {
        let pattern = terminal::quote(pattern.as_bytes());
        say(&format!(
            "--only {pattern} matches no system call and no FIDL method: \
             check its spelling, or give the method's library with --fidl"
        ));
    }
}
