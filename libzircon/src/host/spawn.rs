//! Starting a Linux program with exactly the descriptors that it was given.

use std::ffi::{c_char, c_void};
use std::os::fd::RawFd;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use rustix::io::Errno;

use super::process::{self, HostId};
use super::thread::{SignalsBlocked, change_signal_mask};
use super::{arch, descriptors, fault, status_of};
use crate::prelude::*;

/// The arguments of `execve`, which checks the pointers itself, and the descriptors to pass on.
pub struct Program<'a> {
    pub path: *const c_char,
    pub argv: *const *const c_char,
    pub envp: *const *const c_char,
    pub fds: &'a [zirconia_exec_fd_t],
}

/// Everything that the child needs, worked out beforehand because it must not allocate.
struct Plan<'a> {
    program: &'a Program<'a>,
    moves: Vec<zirconia_exec_fd_t>,
    /// The targets of `moves`, sorted.
    kept: Vec<RawFd>,
    limit: RawFd,
    is_watched: bool,
    error: Option<Errno>,
}

static DETACHES_CHILDREN: AtomicBool = AtomicBool::new(false);

/// Gives each later child a process group of its own.
pub fn detach_children() {
    DETACHES_CHILDREN.store(true, Ordering::Relaxed);
}

/// Runs `program` in a new child. Its id is in `pid` before its first instruction.
/// One that `is_watched` can tell so from [`fault::is_interrupt_ignored`].
pub fn spawn(program: &Program<'_>, pid: &AtomicI32, is_watched: bool) -> Result<()> {
    let mut moves = program.fds.to_vec();
    let taken = |fd: RawFd| program.fds.iter().any(|given| given.target == fd);
    let mut spare =
        (3..descriptors::ceiling()).rev().filter(|&fd| !taken(fd) && !descriptors::is_internal(fd));
    for source in descriptors::numbers() {
        let target = if taken(source) { spare.next().ok_or(Status::NO_RESOURCES)? } else { source };
        moves.push(zirconia_exec_fd_t { source, target });
    }
    let mut kept: Vec<RawFd> = moves.iter().map(|fd| fd.target).collect();
    kept.sort_unstable();
    let mut plan =
        Plan { program, moves, kept, limit: descriptors::limit(), is_watched, error: None };

    let quiet = SignalsBlocked::new();
    // SAFETY: signals are blocked, and the child changes nothing but the plan.
    unsafe { arch::vfork(run_child, (&raw mut plan).cast(), pid) }.map_err(status_of)?;
    drop(quiet);

    let Some(errno) = plan.error else { return Ok(()) };
    HostId::of(pid.swap(0, Ordering::Relaxed)).reap();
    Err(status_of(errno))
}

unsafe extern "C" fn run_child(plan: *mut c_void) -> ! {
    // SAFETY: the parent is suspended, so the plan is the child's alone.
    let plan = unsafe { &mut *plan.cast::<Plan<'_>>() };
    // SAFETY: this is the child.
    plan.error = unsafe { exec(plan) }.err();
    process::exit(127)
}

/// # Safety
/// Only for the child, whose descriptor table and signal actions are its own.
unsafe fn exec(plan: &mut Plan<'_>) -> rustix::io::Result<()> {
    let call = |number: i64, arguments: [usize; 3]| {
        // SAFETY: the calls below only change the child, and the kernel checks their pointers.
        unsafe { arch::syscall(number, arguments) }
    };

    // First take each source off any number that is about to be overwritten.
    for fd in plan.moves.iter_mut().filter(|fd| fd.source != fd.target) {
        while plan.kept.binary_search(&fd.source).is_ok() {
            fd.source = call(libc::SYS_dup, [fd.source as usize, 0, 0])? as RawFd;
        }
    }
    for fd in &plan.moves {
        call(libc::SYS_dup2, [fd.source as usize, fd.target as usize, 0])?;
        call(libc::SYS_fcntl, [fd.target as usize, libc::F_SETFD as usize, 0])?;
    }
    for gap in descriptors::gaps(0..=u32::MAX, &plan.kept) {
        // SAFETY: the child uses no descriptor from here on.
        if unsafe { descriptors::close_range(gap.clone(), 0) }.is_err() {
            // Some sandboxes do not know that call.
            for fd in gap.take_while(|&fd| fd < plan.limit as u32) {
                let _ = call(libc::SYS_close, [fd as usize, 0, 0]);
            }
        }
    }

    if DETACHES_CHILDREN.load(Ordering::Relaxed) {
        call(libc::SYS_setpgid, [0; 3])?;
    }

    // A Zircon process inherits no signal state, and the parent's handlers must not run in here.
    (1..=64).for_each(|signal| process::set_action(signal, libc::SIG_DFL));
    if plan.is_watched {
        process::set_action(fault::INTERRUPT, libc::SIG_IGN);
    }
    change_signal_mask(libc::SIG_SETMASK, 0);
    let Program { path, argv, envp, .. } = *plan.program;
    call(libc::SYS_execve, [path.addr(), argv.addr(), envp.addr()]).map(drop)
}
