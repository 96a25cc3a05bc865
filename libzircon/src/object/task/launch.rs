//! Starting processes and killing them: the steps at which the arena and Linux must agree.

use std::sync::atomic::Ordering;

use super::{Thread, Verdict, service, warden};
use crate::host::clock;
use crate::host::process::{self as host, Fate, HostId};
use crate::host::spawn::{self, Program};
use crate::object::caller::{self, Caller};
use crate::object::checks;
use crate::object::prelude::*;
use crate::object::system::System;

/// The most that is allowed between deciding to spawn and Linux making the child.
const LONGEST_SPAWN: zx_duration_t = 1_000_000_000;

/// Runs `program` as the new process that `equip` finds and gives its handles to.
pub fn spawn(
    program: &Program<'_>,
    mut equip: impl FnMut(&Txn) -> Result<&'static Process>,
) -> Result<()> {
    service::start()?;
    let child = begin(|tx| {
        let (parent, child) = (Process::current(tx), equip(tx)?);
        parent.retain(tx)?;
        child.spawner.point_to(tx, parent);
        child.spawn_time.set(tx, clock::boot());
        Ok(child)
    })?;
    let is_watched = transact(|tx| Ok(child.has_handlers(tx)? || child.suspend_tokens.get() > 0));
    let spawned = spawn::spawn(program, &child.spawned_pid, is_watched == Ok(true));
    if spawned.is_ok() {
        service::expect_zombie(child.koid(), HostId::of(child.spawned_pid.load(Ordering::Acquire)));
        // Without memory for it now, the thread is listed at the program's first call.
        let _ = transact(|tx| Thread::foresee_initial(tx, child));
    }
    finish();
    spawned
}

/// Puts the new process that `pick` names in this thread's hands, where it stays until [`finish`].
pub(super) fn begin(
    mut pick: impl FnMut(&Txn) -> Result<&'static Process>,
) -> Result<&'static Process> {
    caller::context()?;
    warden::stand_by()?;
    transact(|tx| {
        let child = pick(tx)?;
        child.begin_launch(tx)?;
        child.retain(tx)?;
        Caller::of(tx).launching.point_to(tx, child);
        Ok(child)
    })
}

pub(super) fn finish() {
    // Neither step allocates, so neither can fail in a thread that got as far as `begin`.
    let _ = transact(conclude);
    host::ring_bell();
}

/// Lets go of the process that a thread was launching, and ends it if Linux never ran it.
pub(in crate::object) fn conclude(tx: &Txn) -> Result<()> {
    let Some(child) = Caller::of(tx).launching.take(tx) else { return Ok(()) };
    child.lock(tx)?;
    match child.spawned_pid.load(Ordering::Acquire) {
        _ if !child.is_launching() => {}
        0 => child.end(tx, Fate::Killed)?,
        pid => {
            // A dead spawner may be reaped long afterwards, when the pid has gone to an outsider.
            let (host, latest) = (HostId::of(pid), child.spawn_time.get() + LONGEST_SPAWN);
            if tx.context().is_alive() || host.had_started_by(latest) {
                child.launched(tx, host)?;
            } else {
                child.end(tx, Fate::Unknown)?;
            }
        }
    }
    child.release(tx)
}

/// Sends `SIGKILL` to every process that has been marked as killed, the caller's own last. The
/// killing of a job also reaches the plain Linux programs that its processes have started.
///
/// The warden does the same whenever it wakes, which covers a killer that dies before it gets here.
pub fn signal_killed() -> Result<()> {
    let (mut killed, mut doomed) = transact(|tx| {
        let (mut killed, mut doomed) = (Vec::new(), Vec::new());
        for process in System::locked(tx)?.processes.iter() {
            process.lock(tx)?;
            if let Some(host) = process.host().filter(|_| process.is_killed()) {
                killed.push(host);
                process.job().lock(tx)?;
                doomed.extend(process.job().is_killed().then_some(host));
            }
        }
        Ok((killed, doomed))
    })?;
    // A Linux program that has made no call belongs to the job of its nearest known ancestor.
    while let Some(parent) = doomed.pop() {
        // The children come first: one that is being spawned is a member by the time it is listed.
        let (children, members) = (parent.children(), member_pids()?);
        for stranger in children.into_iter().filter(|it| !members.contains(&it.pid)) {
            killed.push(stranger);
            doomed.push(stranger);
        }
    }
    let (own, others): (Vec<HostId>, Vec<HostId>) =
        killed.iter().partition(|host| host.pid == host::own_pid());
    // If this process is out of descriptors, the warden has a table of its own.
    if others.into_iter().filter(|host| host.kill().is_err()).count() > 0 {
        host::ring_bell();
    }
    if !own.is_empty() {
        host::die_of(libc::SIGKILL);
    }
    Ok(())
}

fn member_pids() -> Result<Vec<i32>> {
    let pid = |process: &Process| {
        process.host().map_or(process.spawned_pid.load(Ordering::Acquire), |host| host.pid)
    };
    transact(|tx| Ok(System::locked(tx)?.processes.iter().map(pid).collect()))
}

/// Ends the calling process at once, with a return code of 64 bits.
pub fn exit(return_code: i64) -> ! {
    checks::review_exit();
    let _ = transact(|tx| Process::current(tx).pronounce(tx, Verdict::Final(return_code)));
    // A Linux parent sees one byte, and must not take a failure for success.
    host::exit(if return_code as u8 == 0 && return_code != 0 { u8::MAX } else { return_code as u8 })
}
