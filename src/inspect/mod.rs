//! `zirconia ps` and `zirconia handles`: looking at a running system from outside.
//!
//! `target` finds the system's memory and `system` has `libzircon` describe it. `threads` adds what
//! Linux knows, `cycles` looks for deadlocks, and `ps` and `handles` lay the result out.

mod cycles;
mod handles;
mod json;
mod ps;
mod system;
mod target;
mod threads;
mod words;

use std::io;
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

use self::cycles::Cycles;
use self::target::Target;
use crate::terminal::Palette;
use crate::{Outcome, console};

/// A wait is only part of a cycle once it has lasted this long.
const SECOND_LOOK: Duration = Duration::from_millis(20);

pub const PS_EXAMPLES: &str = "\
Examples:
  zirconia ps $(pidof -s server)              See why a program hangs
  zirconia ps --json 4242 | jq .deadlocks     Check for a deadlock in a script";

pub const HANDLES_EXAMPLES: &str = "\
Examples:
  zirconia handles 4242                       See what a process holds, and who has the other ends
  zirconia handles --json 4242 | jq '.handles[] | select(.queued > 0)'";

#[derive(clap::Args)]
pub struct Arguments {
    /// Print one JSON object
    #[arg(long)]
    json: bool,

    /// The Linux process id of a running program
    #[arg(value_parser = clap::value_parser!(i32).range(1..))]
    pid: i32,
}

pub fn ps(arguments: Arguments) -> Outcome {
    let (target, earlier) = Target::find(arguments.pid)?;
    let before = threads::list(&earlier);
    thread::sleep(SECOND_LOOK);
    let system = target.survey()?;
    let threads = threads::list(&system);
    let view = ps::View { cycles: Cycles::find(&system, &before, &threads), system, threads };
    print(if arguments.json { view.json().line() } else { view.text(Palette::of(&io::stdout())) })
}

pub fn handles(arguments: Arguments) -> Outcome {
    let (target, earlier) = Target::find(arguments.pid)?;
    let system = target.survey()?;
    let process = system.process_with(target.pid).ok_or_else(|| target::ended(target.pid))?;
    let view = handles::View::of(&system, process, &earlier);
    print(if arguments.json { view.json().line() } else { view.text(Palette::of(&io::stdout())) })
}

fn print(text: String) -> Outcome {
    console::print(text)?;
    Ok(ExitCode::SUCCESS)
}
