//! What the manager needs from Linux.

mod output;
mod sentinel;
mod signals;
mod spawn;

use std::fmt;
use std::io::{self, Write};

pub use output::{Output, Tap};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
pub use sentinel::Sentinel;
pub use signals::{await_termination_signal, block_termination_signals};
pub use spawn::{Command, Executable};

/// Programs inherit the limit, and some of them loop up to it.
const DESCRIPTORS: u64 = 1 << 16;

/// Writes one line of the manager's own.
pub fn log(message: fmt::Arguments<'_>) {
    // With standard error gone, there is nowhere to complain.
    let _ = io::stderr().write_all(format!("zirconia: {message}\n").as_bytes());
}

/// Each program costs two descriptors, and each file that it has open one more.
pub fn raise_descriptor_limit() {
    let limit = getrlimit(Resource::Nofile);
    let wanted = limit.maximum.map_or(DESCRIPTORS, |maximum| maximum.min(DESCRIPTORS));
    // The limit that there is will do for a small tree.
    let _ = setrlimit(
        Resource::Nofile,
        Rlimit { current: limit.current.map(|it| it.max(wanted)), ..limit },
    );
}
