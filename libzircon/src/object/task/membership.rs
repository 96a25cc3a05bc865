//! How a Linux process becomes, and stays, a member of a system.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use super::{Job, Thread, Verdict, fork, lifetime, stop, vdso, warden};
use crate::arena;
use crate::host::process::{self as host, HostId};
use crate::host::sync::PrivateLock;
use crate::host::{checker, fault, futex, hooks, preserving_errno, system_file};
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::{caller, checks};

/// This process, and the pid that it was joined under.
static MEMBER: PrivateLock<Option<(Ref<Process>, i32)>> = PrivateLock::new(None);

/// Whether there may be other processes, whose deaths this one must be ready to notice.
static HAS_COMPANY: AtomicBool = AtomicBool::new(false);

/// Whether the arena is mapped, as a word to sleep on.
static ATTACHED: AtomicU32 = AtomicU32::new(0);

/// This process, which joins the system that it inherited, or founds one, on its first call.
pub(in crate::object) fn join() -> Result<&'static Process> {
    MEMBER.with(|member| {
        let pid = host::own_pid();
        let process = match *member {
            Some((process, joined_as)) if joined_as == pid => process,
            _ => preserving_errno(|| enter(HostId::of(pid)))?,
        };
        *member = Some((process, pid));
        Ok(process.get())
    })
}

/// Sleeps until some thread has had the process join a system. Fails only with `TIMED_OUT`.
pub fn await_joining(deadline: zx_instant_mono_t) -> Result<()> {
    while ATTACHED.load(Ordering::Acquire) == 0 {
        futex::wait(&ATTACHED, 0, deadline)?;
    }
    Ok(())
}

pub(super) fn is_attached() -> bool {
    ATTACHED.load(Ordering::Acquire) != 0
}

/// Whether this process has joined. Under `vfork` the memory that says so is the parent's.
pub fn has_joined() -> bool {
    unless_joined(|| ()).is_none()
}

/// Runs `work` if this process has not joined, and keeps it from doing so meanwhile.
pub(super) fn unless_joined<T>(work: impl FnOnce() -> T) -> Option<T> {
    MEMBER.with(|member| member.is_none_or(|(_, pid)| pid != host::own_pid()).then(work))
}

/// Runs when the library is loaded. A process that was started under an exception channel or a
/// suspend token joins at once, since it might crash before its first call.
pub fn join_if_watched() {
    if fault::is_interrupt_ignored() && system_file::is_inherited() {
        caller::check_in();
        vdso::announce_load();
    }
}

/// Records that the child of a `fork` is `process`.
pub(super) fn joined_by_fork(process: &Process) {
    MEMBER.with(|member| *member = Some((Ref::to(process), host::own_pid())));
    HAS_COMPANY.store(true, Ordering::Relaxed);
    fault::connect(stop::HANDLERS);
}

/// Starts what the process needs running. A thread's first call does this, and not `fork`, so that
/// a child that only goes on to `exec` starts no thread.
pub(in crate::object) fn resume() -> Result<()> {
    if HAS_COMPANY.load(Ordering::Relaxed) { warden::stand_by() } else { Ok(()) }
}

/// For a call that can bring other processes to light. One that `system` or the like started has
/// joined unannounced, and somebody must be there to bury it.
pub fn notice_company() -> Result<()> {
    let has_company = transact(|tx| Ok(System::locked(tx)?.processes.iter().nth(1).is_some()))?;
    if has_company { warden::stand_by() } else { Ok(()) }
}

/// Runs when the library is loaded: by the time of a first call, `exit` may be under way.
pub fn watch_for_exit() {
    extern "C" fn on_exit(status: c_int, _: *mut c_void) {
        checks::review_exit();
        // Linux keeps one byte, so a process that has made no call only needs to for a wider status.
        if has_joined() || (u8::try_from(status).is_err() && system_file::is_inherited()) {
            let verdict = Verdict::Announced(status.into());
            let _ = transact(|tx| Process::current(tx).pronounce(tx, verdict));
        }
    }
    hooks::at_exit(on_exit);
}

fn enter(host: HostId) -> Result<Ref<Process>> {
    fault::connect(stop::HANDLERS);
    checker::discover();
    arena::attach(|| System::get().warden.initialize())?;
    ATTACHED.store(1, Ordering::Release);
    futex::wake_all(&ATTACHED);
    fork::watch_for_forks();

    let context = caller::claim_context()?;
    let tids = lifetime::with_roster(|tids| tids.clone());
    let entered = Txn::run(context, |tx| {
        let system = System::locked(tx)?;
        let process = match system.processes.iter().find(|process| process.runs_as(host)) {
            Some(process) => process,
            None => admit_stranger(tx, system)?,
        };
        process.launched(tx, host)?;
        process.drop_image(tx)?;
        // The timers of the program before this one need a warden as well.
        let has_company = system.processes.iter().nth(1).is_some() || !system.schedules.is_empty();
        if has_company {
            // Before the commit, so that no death can come between the two. The warden will wait
            // for the system's lock.
            host::ring_bell();
        }
        if !process.is_raw.get() {
            process.landmarks.survey(tx);
        }
        let is_first_image = !process.has_run.get();
        Thread::record_all(tx, process, &tids)?;
        Ok((process, has_company, is_first_image))
    });
    caller::retire(context);

    let (process, has_company, is_first_image) = entered?;
    if !is_first_image {
        caller::reap_dead_threads();
    }
    if has_company {
        HAS_COMPANY.store(true, Ordering::Relaxed);
    }
    Ok(Ref::to(process))
}

/// Makes a process for a program that nobody announced, in the job of its nearest known ancestor.
fn admit_stranger(tx: &Txn, system: &System) -> Result<&'static Process> {
    let is_founder = system.root_job.get().is_none();
    let job = match system.root_job.target() {
        Some(root) => {
            let member = |pid: i32| {
                system
                    .processes
                    .iter()
                    .find(|process| process.host().is_some_and(|host| host.pid == pid))
            };
            host::ancestors().find_map(member).map_or(root, Process::job)
        }
        None => {
            let root = Job::create(tx, None)?;
            root.retain(tx)?;
            system.root_job.point_to(tx, root);
            root
        }
    };
    let process = Process::create(tx, job, Name::new(host::program_name()))?;
    process.begin_launch(tx)?;
    process.give_default_handles(tx)?;
    if is_founder {
        process.promise_root_resources(tx);
    }
    Ok(process)
}
