//! The command's own output, which never panics on a closed stream.

use std::io::{self, ErrorKind, Write};

use crate::advice;

/// Writes to the standard output. A reader that has seen enough, such as `head`, is no error.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), String> {
    let mut out = io::stdout();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the standard output: {}", advice::on_writing(&error)))
        }
        _ => Ok(()),
    }
}

/// Writes a line of the command's own to the standard error.
pub fn say(text: &str) {
    show(&format!("zirconia: {text}\n"));
}

/// Writes to the standard error in one piece. It may be closed, and others may be writing to it.
pub fn show(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
