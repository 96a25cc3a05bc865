//! Where the threads of a Linux program come from, and how any thread ends.

use super::stop::{self, Resolution};
use super::thread::Stage;
use super::{Thread, exception, membership, raw_process};
use crate::host::arch::exit::exit_thread_after;
use crate::host::arch::frame::report_of;
use crate::host::arch::gate;
use crate::host::process::{self as host, own_pid};
use crate::host::sync::PrivateLock;
use crate::host::thread::{self, Tid, own_tid};
use crate::host::usage::{self, Runtime};
use crate::host::{fault, hooks, signal_stack, tools};
use crate::object::caller;
use crate::object::prelude::*;

/// The threads of a process that has not joined a system, which are listed if it does.
struct Roster {
    /// A `fork` copies the list, but not the threads.
    pid: i32,
    tids: Vec<Tid>,
}

static ROSTER: PrivateLock<Roster> = PrivateLock::new(Roster { pid: 0, tids: Vec::new() });

pub(super) fn with_roster<T>(work: impl FnOnce(&mut Vec<Tid>) -> T) -> T {
    ROSTER.with(|roster| {
        if roster.pid != own_pid() {
            *roster = Roster { pid: own_pid(), tids: vec![own_pid()] };
        }
        work(&mut roster.tids)
    })
}

/// What a thread that the program has made must do before it runs its routine.
#[derive(Clone, Copy)]
pub enum Arrival {
    /// The process has not joined a system, and making a thread is no reason to.
    Early,
    /// It is left unadopted, because a sanitizer may not know of it yet.
    Quiet,
    /// A debugger or a suspend token is waiting for it.
    Awaited,
}

/// Lists a thread that the caller has made, and that has yet to run.
pub fn register(tid: Tid) -> Arrival {
    if membership::unless_joined(|| with_roster(|tids| tids.push(tid))).is_some() {
        return Arrival::Early;
    }
    let is_awaited = transact(|tx| {
        let thread = Thread::record(tx, Process::current(tx), tid)?;
        thread.plan_debut(tx).map(|()| thread.is_held() || thread.debut.get().is_some())
    });
    if is_awaited == Ok(false) { Arrival::Quiet } else { Arrival::Awaited }
}

/// The first thing that a registered thread does.
pub fn arrive(arrival: Arrival) {
    expect_end();
    match arrival {
        Arrival::Early => {}
        Arrival::Quiet => fault::prepare_thread(),
        Arrival::Awaited => caller::check_in(),
    }
}

/// Has the calling thread's end noticed, even if it never makes a call.
pub fn expect_end() {
    hooks::at_thread_exit(end);
}

/// Ends the calling thread at once.
pub fn exit() -> ! {
    if tools::has_sanitizer() && !gate::is_raw() {
        // It learns of the end only from a destructor, and would keep a joiner waiting for ever.
        expect_end();
        thread::exit_without_unwinding();
    }
    exit_after(|| ())
}

/// Ends the calling thread at once. `last_words` may free its stack.
pub fn exit_after(last_words: impl FnOnce() + Copy + 'static) -> ! {
    if gate::is_raw() {
        last_words();
        gate::retire_raw();
    }
    // The spare stack is no place to wait for a debugger.
    take_leave();
    exit_thread_after(move || {
        last_words();
        finish();
    })
}

fn end() {
    take_leave();
    finish();
}

/// Takes a last reading of the thread's runtime, and tells its debugger.
fn take_leave() {
    let strike_off = || with_roster(|tids| tids.retain(|&tid| tid != own_tid()));
    if membership::unless_joined(strike_off).is_some() {
        return;
    }
    let runtime = Runtime::of_thread(own_pid(), own_tid());
    let has_debugger = transact(|tx| {
        let thread = Thread::locked_current(tx)?;
        thread.stage.set(tx, Stage::Dying);
        thread.runtime.update(tx, |last| last.max(runtime));
        thread.process().has_debugger(tx)
    });
    if has_debugger == Ok(true) {
        stop::halt(None, || {
            exception::announce(&report_of(ZX_EXCP_THREAD_EXITING, 0, 0));
            Resolution::Resume
        });
    }
}

fn finish() {
    signal_stack::release();
    let was_last = caller::leave();
    gate::dismiss();
    if was_last && raw_process::is_current() {
        host::exit(0);
    } else if was_last && thread::own_threads() > 0 {
        static LAST: thread::Singleton = thread::Singleton::new();
        let _ = LAST.start_in_view(c"zx-last", exit_when_alone);
    }
}

/// A process ends with its last thread, and the library's own do not count. Linux may still be
/// running some that were never listed.
fn exit_when_alone() {
    while usage::live_threads().is_some_and(|count| count > thread::own_threads()) {
        thread::sleep_for(2_000_000);
    }
    host::exit_normally()
}
