//! `libheapdump.so`: stands in front of `malloc`, and keeps a table of the blocks that are live.
//!
//! `hooks` has the allocator's exports. They find the process's `session`, which has `unwind` take a
//! stack trace and `tables` write it down. `exec` notes that the program is being replaced.
//!
//! The allocator is called from anywhere, with any lock held. So once a session has started, a hook
//! makes no Zircon call that takes a lock, and none of glibc's that does or that cancels a thread.
//! `libzircon` has a heap of its own, so its transactions never wait for the tables.

mod exec;
mod hooks;
mod local;
mod next;
mod session;
mod startup;
mod tables;
mod unwind;
mod x86_64;

/// Tells the user of something that makes the profile wrong.
fn complain(complaint: std::fmt::Arguments<'_>) {
    let line = format!("heapdump: {complaint}\n");
    let _ = rustix::io::write(rustix::stdio::stderr(), line.as_bytes());
}
