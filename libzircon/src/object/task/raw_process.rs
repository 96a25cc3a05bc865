//! Raw processes: those that run only what their creator has mapped into them.
//!
//! Such a process is this library, run as a program. It joins the system, maps what was planned for
//! it, and from then on only serves its raw threads.

use std::ffi::c_char;
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Thread, launch, lifetime, membership};
use crate::host::arch::registers::Entry;
use crate::host::arch::vdso;
use crate::host::spawn::Program;
use crate::host::{self, descriptors, image, process, system_file, thread};
use crate::object::caller;
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::vmar::Space;

static IS_RAW: AtomicBool = AtomicBool::new(false);

/// Whether this process is a raw one.
pub(super) fn is_current() -> bool {
    IS_RAW.load(Ordering::Relaxed)
}

/// Starts the process of the thread that `find` locks. `find` also gives the thread's entry.
pub fn start(mut find: impl FnMut(&Txn) -> Result<(&'static Thread, Entry)>) -> Result<()> {
    let [loader, library] = image::command()?;
    let argv: [*const c_char; 3] = [loader.as_ptr(), library.as_ptr(), ptr::null()];
    let envp = [process::environment_entry(c"LD_LIBRARY_PATH"), ptr::null()];
    // Standard error is for its crash report.
    let stderr = [zirconia_exec_fd_t { source: 2, target: 2 }];
    let fds = if descriptors::has_stderr() { &stderr[..] } else { &[] };
    let program = Program { path: argv[0], argv: argv.as_ptr(), envp: envp.as_ptr(), fds };
    launch::spawn(&program, |tx| {
        let (thread, entry) = find(tx)?;
        let process = thread.process();
        process.lock(tx)?;
        require(process.is_new(), Status::BAD_STATE)?;
        thread.start(tx, entry)?;
        process.is_raw.set(tx, true);
        process.request_service(tx).map(|()| process)
    })
}

/// What the Linux process does.
pub extern "C" fn main() -> ! {
    let complaint = match set_up() {
        Ok(()) => loop {
            // This thread is here to take the signals that end a process.
            thread::sleep_for(ZX_TIME_INFINITE);
        },
        Err(Status::NOT_FOUND) => "libzircon is a library, and only zx_process_start runs it",
        Err(Status::ALREADY_EXISTS) => "a raw process has a mapping where Linux has put its own",
        Err(_) => "a raw process could not be set up",
    };
    host::write_stderr(format!("zirconia: {complaint}\n").as_bytes());
    process::die_of(libc::SIGKILL)
}

fn set_up() -> Result<()> {
    require(system_file::is_inherited(), Status::NOT_FOUND)?;
    vdso::anchor(image::addresses().start)?;
    IS_RAW.store(true, Ordering::Relaxed);
    lifetime::with_roster(Vec::clear);
    membership::join()?;
    caller::adopt_internal();
    let name = transact(|tx| {
        let process = Process::current(tx);
        process.lock(tx)?;
        require(process.is_raw.get(), Status::NOT_FOUND)?;
        Ok(process.name().map(Field::get).unwrap_or_default())
    })?;
    thread::set_name(name.as_bytes());
    super::warden::stand_by()?;
    Space::realize()
}

/// Kills the raw processes of a system that has no Linux program left. Nobody could end them
/// otherwise, and many a test leaves one spinning.
pub(super) fn kill_orphans() {
    let _ = transact(|tx| {
        let processes = &System::locked(tx)?.processes;
        if processes.iter().all(|process| process.is_raw.get()) {
            processes.iter().try_for_each(|it| it.kill(tx, ZX_TASK_RETCODE_SYSCALL_KILL))?;
        }
        Ok(())
    });
}
