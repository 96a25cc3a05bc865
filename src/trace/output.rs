//! Writing whole lines to a file that the traced programs may be writing to as well.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsFd;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use rustix::event::{PollFd, PollFlags, poll};

use crate::advice;
use crate::terminal::Palette;

/// The most that Linux writes to a pipe in one piece.
const PIPE_BUF: usize = 4096;

/// Counts every write, so that another thread can tell whether this one is stuck.
pub static WRITES: AtomicU64 = AtomicU64::new(0);

pub struct Output {
    file: File,
    name: String,
    pending: Vec<u8>,
    /// After an error nothing more is written, and the programs run on.
    error: Option<io::Error>,
}

impl Output {
    pub fn stderr() -> Result<Self, String> {
        let copy = io::stderr().as_fd().try_clone_to_owned().map_err(|error| error.to_string())?;
        Ok(Self::new(copy.into(), "the trace".into()))
    }

    pub fn create(path: &Path) -> Result<Self, String> {
        let file = File::create(path).map_err(|error| advice::cannot_write(path, &error))?;
        Ok(Self::new(file, path.display().to_string()))
    }

    fn new(file: File, name: String) -> Self {
        Self { file, name, pending: Vec::with_capacity(PIPE_BUF), error: None }
    }

    pub fn palette(&self) -> Palette {
        Palette::of(&self.file)
    }

    pub fn line(&mut self, text: &str) {
        if self.pending.len() + text.len() >= PIPE_BUF {
            self.flush();
        }
        self.pending.extend_from_slice(text.as_bytes());
        self.pending.push(b'\n');
    }

    pub fn flush(&mut self) {
        let mut rest = &self.pending[..];
        while !rest.is_empty() && self.error.is_none() {
            match self.file.write(rest) {
                Ok(count) => rest = &rest[count..],
                // A program may have made the file non-blocking for all who share it.
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    let _ = poll(&mut [PollFd::new(&self.file, PollFlags::OUT)], None);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => self.error = Some(error),
            }
            WRITES.fetch_add(1, Ordering::Relaxed);
        }
        self.pending.clear();
    }

    /// A reader that has had enough, such as `head`, is no error.
    pub fn finish(mut self) -> io::Result<()> {
        self.flush();
        match self.error.filter(|error| error.kind() != ErrorKind::BrokenPipe) {
            Some(error) => Err(io::Error::other(advice::cannot_write(self.name.as_ref(), &error))),
            None => Ok(()),
        }
    }
}
