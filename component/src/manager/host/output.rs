//! Copying what programs print to the manager's own streams, a tagged line at a time.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::OwnedFd;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use rustix::event::epoll;
use rustix::fs::{OFlags, fcntl_setfl};
use rustix::io::Errno;
use rustix::pipe::{PipeFlags, pipe_with};

/// What a pipe holds. A line that grows past this is split.
const CHUNK: usize = 64 << 10;

/// The copying has a thread of its own, so that a slow reader slows only those who print.
pub struct Output(Arc<Shared>);

struct Shared {
    epoll: OwnedFd,
    pipes: Mutex<Pipes>,
}

struct Pipes {
    open: HashMap<u64, Pipe>,
    next_key: u64,
    buffer: Vec<u8>,
}

struct Pipe {
    reader: OwnedFd,
    tag: String,
    is_stderr: bool,
    /// The start of a line.
    partial: Vec<u8>,
}

/// The two pipes of one program.
pub struct Tap([u64; 2]);

impl Output {
    pub fn start() -> io::Result<Self> {
        let pipes = Pipes { open: HashMap::new(), next_key: 0, buffer: vec![0; CHUNK] };
        let epoll = epoll::create(epoll::CreateFlags::CLOEXEC)?;
        let shared = Arc::new(Shared { epoll, pipes: Mutex::new(pipes) });
        let copier = shared.clone();
        thread::Builder::new().name("output".into()).spawn(move || copier.copy_for_ever())?;
        Ok(Self(shared))
    }

    /// Returns the standard input, output and error for a program.
    pub fn tap(&self, moniker: String) -> io::Result<(Tap, [OwnedFd; 3])> {
        let (out, error) = (self.add_pipe(&moniker, false)?, self.add_pipe(&moniker, true)?);
        Ok((Tap([out.0, error.0]), [File::open("/dev/null")?.into(), out.1, error.1]))
    }

    fn add_pipe(&self, moniker: &str, is_stderr: bool) -> io::Result<(u64, OwnedFd)> {
        let (reader, writer) = pipe_with(PipeFlags::CLOEXEC)?;
        fcntl_setfl(&reader, OFlags::NONBLOCK)?;
        let mut pipes = self.0.pipes();
        let key = pipes.next_key;
        pipes.next_key += 1;
        epoll::add(&self.0.epoll, &reader, epoll::EventData::new_u64(key), epoll::EventFlags::IN)?;
        pipes.open.insert(
            key,
            Pipe { reader, tag: format!("[{moniker}] "), is_stderr, partial: Vec::new() },
        );
        Ok((key, writer))
    }

    /// Copies the last words of a program, so that they come before whatever its end leads to.
    pub fn drain(&self, Tap(keys): &Tap) {
        keys.iter().for_each(|key| self.0.finish(*key));
    }

    pub fn drain_all(&self) {
        let keys = Vec::from_iter(self.0.pipes().open.keys().copied());
        keys.into_iter().for_each(|key| self.0.finish(key));
    }
}

impl Shared {
    fn pipes(&self) -> MutexGuard<'_, Pipes> {
        self.pipes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn copy_for_ever(&self) {
        let mut events = Vec::with_capacity(64);
        while let Ok(_) | Err(Errno::INTR) =
            epoll::wait(&self.epoll, rustix::buffer::spare_capacity(&mut events), None)
        {
            for event in events.drain(..) {
                let copied = self.pipes().copy(event.data.u64());
                if copied == Some(0) {
                    self.finish(event.data.u64());
                }
            }
        }
    }

    fn finish(&self, key: u64) {
        let mut pipes = self.pipes();
        // A pipe can be enlarged to 16 chunks, and a process that has escaped could write for ever.
        (0..=16).find(|_| pipes.copy(key).unwrap_or(0) == 0);
        let Some(mut pipe) = pipes.open.remove(&key) else { return };
        // A child that is being spawned may hold a copy, so closing it would not be enough.
        let _ = epoll::delete(&self.epoll, &pipe.reader);
        if !pipe.partial.is_empty() {
            pipe.print(b"\n");
        }
    }
}

impl Pipes {
    /// How many bytes there were: 0 at the end, and none if there is nothing to read yet.
    fn copy(&mut self, key: u64) -> Option<usize> {
        let pipe = self.open.get_mut(&key)?;
        let count = rustix::io::read(&pipe.reader, &mut self.buffer[..]).ok()?;
        pipe.print(&self.buffer[..count]);
        Some(count)
    }
}

impl Pipe {
    fn print(&mut self, bytes: &[u8]) {
        let mut lines = Vec::new();
        for piece in bytes.split_inclusive(|byte| *byte == b'\n') {
            if self.partial.len() >= CHUNK && piece != b"\n" {
                self.partial.push(b'\n');
                self.take_line(&mut lines);
            }
            self.partial.extend(piece);
            if piece.ends_with(b"\n") {
                self.take_line(&mut lines);
            }
        }
        // If nobody reads the manager's output, the components still run.
        let _ = match self.is_stderr {
            true => io::stderr().write_all(&lines),
            false => io::stdout().write_all(&lines),
        };
    }

    fn take_line(&mut self, lines: &mut Vec<u8>) {
        lines.extend(self.tag.as_bytes());
        lines.append(&mut self.partial);
    }
}
