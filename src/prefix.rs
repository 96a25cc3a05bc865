//! `zirconia prefix`: where the libraries and headers are, wherever the tree has been moved.

use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::{Outcome, console};

pub const EXAMPLES: &str = "\
Examples:
  cmake -S . -B build -DCMAKE_PREFIX_PATH=\"$(zirconia prefix)\"
  export PKG_CONFIG_PATH=\"$(zirconia prefix)/lib/pkgconfig\"";

/// The folder that holds this program's `bin`.
pub fn find() -> io::Result<PathBuf> {
    let mut path = std::env::current_exe()?;
    path.pop();
    path.pop();
    Ok(path)
}

pub fn run() -> Outcome {
    console::print([find()?.as_os_str().as_bytes(), b"\n"].concat())?;
    Ok(ExitCode::SUCCESS)
}
