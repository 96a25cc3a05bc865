//! The checks of `zirconia run --leaks` and `--bad-handles`.
//!
//! While either is on, each process keeps a [`History`] of its handles. That is in the arena, so it
//! changes in the same transaction as the handle table, and is never ahead of it or behind.

mod history;
mod stack;

use std::cell::Cell;
use std::sync::atomic::{AtomicI32, Ordering};

pub use history::History;
use zircon_checks::{Misuse, Report};

use self::stack::Translator;
use super::caller;
use super::prelude::*;
use super::system::System;
use super::task::{Thread, membership};
use crate::host::{self, checker, process};

thread_local! {
    /// The value that this thread has last failed to find in its table.
    static MISSED: Cell<zx_handle_t> = const { Cell::new(ZX_HANDLE_INVALID) };
}

/// Notes a failed lookup. It is only an offence if the call goes on to fail because of it.
#[cold]
pub fn miss(value: zx_handle_t) -> Status {
    MISSED.set(value);
    Status::BAD_HANDLE
}

/// For a call whose purpose is to ask whether a handle is valid.
pub fn forgive_miss() {
    MISSED.take();
}

/// Ends the process, if it is being checked, for the call that is about to say `BAD_HANDLE`.
pub fn review_bad_handle() {
    let value = MISSED.take();
    if value == ZX_HANDLE_INVALID || !checker::settings().checks_bad_handles() {
        return;
    }
    let report = transact(|tx| {
        let (process, mut translator) = (Process::current(tx), Translator::default());
        let thread = Thread::current(tx)?;
        process.lock(tx)?;
        thread.lock(tx)?;
        let call = translator.frames(process.history.capture(tx)?);
        let story = closure_of(tx, process, value)?.map(|entry| entry.story(&mut translator));
        let misuse = Misuse { value, thread_name: name_of(thread), call, story };
        Ok(Report { misuse: Some(misuse), ..translator.into_report(process) })
    });
    deliver(report, || format!("a call was given the bad handle {value:#010x}"));
    process::die_of(libc::SIGABRT)
}

/// The record of a closed handle. One that was closed before a `fork` is in an ancestor's history.
fn closure_of(
    tx: &Txn,
    mut process: &'static Process,
    value: zx_handle_t,
) -> Result<Option<&'static history::Entry>> {
    loop {
        if let Some(entry) = process.history.entry(value) {
            return Ok(Some(entry).filter(|entry| entry.is_closed()));
        }
        process = match System::process(tx, process.history.forked_from.get()) {
            Err(Status::NOT_FOUND) => return Ok(None),
            parent => parent?,
        };
    }
}

/// Reports the handles that the program has left open. The process must be about to end.
pub fn review_exit() {
    /// The pid that this was last done for, as one way of exiting can lead to another.
    static REVIEWED: AtomicI32 = AtomicI32::new(0);
    if !checker::settings().checks_leaks()
        || !membership::has_joined()
        || REVIEWED.swap(process::own_pid(), Ordering::Relaxed) == process::own_pid()
    {
        return;
    }
    // `_exit` may come in a signal handler, where adopting the thread must not start the warden.
    let report = caller::undisturbed(|| transact(leaks)).unwrap_or_else(|| transact(leaks));
    if let Ok(count @ 1..) = report.as_ref().map(|report| report.leaks.len()) {
        deliver(report, || format!("{count} of its handles leaked"));
    }
}

fn leaks(tx: &Txn) -> Result<Report> {
    let (process, mut translator) = (Process::current(tx), Translator::default());
    process.lock(tx)?;
    let mut leaks = Vec::new();
    for entry in process.history.open_and_the_programs() {
        let mut story = entry.story(&mut translator);
        story.object_name = name_of(process.find_handle(tx, story.value)?.object);
        leaks.push(story);
    }
    Ok(Report { leaks, ..translator.into_report(process) })
}

fn deliver(report: Result<Report>, summary: impl FnOnce() -> String) {
    if !report.is_ok_and(|report| checker::send(&report).is_ok()) {
        let (pid, summary) = (process::own_pid(), summary());
        let text = format!("zirconia: pid {pid}: {summary}, but `zirconia run` cannot be told\n");
        host::write_stderr(text.as_bytes());
    }
}

/// The object must be locked.
fn name_of(object: &Object) -> Vec<u8> {
    object.behavior().name().map(|name| name.get().as_bytes().to_vec()).unwrap_or_default()
}
