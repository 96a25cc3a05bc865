//! `zirconia heapdump`: runs a program with `libheapdump` preloaded, and writes profiles of its heap.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;

use heapdump_collector::{LaunchError, Options, WriteError};

use crate::{Outcome, advice, preload, program};

const EXAMPLES: &str = "\
Examples:
  zirconia heapdump -- ./program
  zirconia heapdump -o server.pb.gz --svg server.svg --every 10s --children -- ./server";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Write the profile to FILE, in pprof's format
    #[arg(short, long, value_name = "FILE", default_value = "heap.pb.gz")]
    output: PathBuf,

    /// Draw a flame graph too
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,

    /// Also write a numbered profile this often, such as 500ms, 2s, 5m or 1h
    #[arg(long, value_name = "DURATION", value_parser = parse_duration)]
    every: Option<Duration>,

    /// Also write a profile of each process that the program starts
    #[arg(long)]
    children: bool,

    /// Print the N largest allocation sites
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,

    /// Make room for about N live blocks, instead of 53 million
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=4_000_000_000))]
    max_blocks: Option<u32>,

    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "CMD")]
    command: Vec<OsString>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let Arguments { output, svg, every, children, top, max_blocks, command: words } = arguments;
    let name = &words[0];
    let mut command = match program::locate(name, "libheapdump") {
        Ok(path) => Command::new(path),
        Err(code) => return Ok(code),
    };
    command.arg0(name).args(&words[1..]);
    for (variable, entry) in preload::entries("libheapdump")? {
        let mut list = preload::prepend(variable, &entry);
        // As a mere dependency, `libzircon` would come after glibc and not guard its descriptors.
        if variable == "LD_PRELOAD" {
            let kernel = Path::new(&entry).with_file_name("libzircon.so.1");
            list.extend([":".as_ref(), kernel.as_os_str()]);
        }
        command.env(variable, list);
    }

    let options = Options { output, svg, every, top, children, max_blocks };
    match heapdump_collector::run(command, &options) {
        Ok(ending) if ending.status.success() && !ending.is_complete => Ok(ExitCode::FAILURE),
        Ok(ending) => Ok(program_wrapper::end_like(ending.status)),
        Err(error) => match (error.downcast_ref(), error.downcast_ref()) {
            (Some(LaunchError(error)), _) => Ok(program::cannot_start(name, error)),
            (_, Some(WriteError { path, error })) => Err(advice::cannot_write(path, error).into()),
            _ => Err(error),
        },
    }
}

fn parse_duration(text: &str) -> Result<Duration, &'static str> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let seconds = match unit {
        "ms" => 0.001,
        "s" | "" => 1.0,
        "m" => 60.0,
        "h" => 3600.0,
        _ => return Err("the unit must be ms, s, m or h"),
    };
    let number: f64 = number.parse().map_err(|_| "expected a number and a unit, such as 500ms")?;
    let duration = Duration::try_from_secs_f64(number * seconds).ok();
    duration.filter(|it| it.as_millis() > 0).ok_or("it must be finite, and at least 1ms")
}
