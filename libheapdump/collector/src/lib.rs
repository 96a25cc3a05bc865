//! The outside half of the heap profiler: runs a program, and writes profiles of it.
//!
//! `watch` decides when. `profile` reads the tables, `symbols` names their addresses, `report` lays
//! the result out, and `files` puts it in its place.

mod files;
pub mod profile;
pub mod report;
pub mod symbols;
mod watch;

use std::path::PathBuf;
use std::time::Duration;

pub use files::WriteError;
pub use watch::{Ending, LaunchError, run};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub struct Options {
    pub output: PathBuf,
    pub svg: Option<PathBuf>,
    pub every: Option<Duration>,
    /// How many allocation sites to print.
    pub top: usize,
    /// Whether each of the program's descendants gets a profile too.
    pub children: bool,
    pub max_blocks: Option<u32>,
}

/// Writes to the standard error, which may have been closed without the profile being unwanted.
fn say(text: &str) {
    let _ = std::io::Write::write_all(&mut std::io::stderr(), text.as_bytes());
}
