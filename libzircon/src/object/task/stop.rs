//! Stopping the calling thread, for an exception or a suspension, with its registers on show.
//!
//! A thread only ever stops itself, between transactions, so it holds nothing that another process
//! could need. It does so in a signal handler, where its registers can be read and written.

use std::sync::atomic::{AtomicU32, Ordering};

use super::exception::{self, Audience};
use super::{Thread, lifetime, raw_process, restricted};
use crate::host::arch::frame::{Frame, report_of};
use crate::host::arch::gate;
use crate::host::arch::registers::Registers;
use crate::host::{dispatch, fault};
use crate::object::caller::{self, Caller};
use crate::object::ordering;
use crate::object::prelude::*;
use crate::object::wait::Waiter;

pub(super) const HANDLERS: fault::Handlers = fault::Handlers {
    exception: on_exception,
    crash: exception::report_crash,
    interrupt: on_interrupt,
};

/// What a thread must see to once it is outside any transaction. It is not rolled back.
#[repr(transparent)]
pub struct Summons(AtomicU32);

/// What is to become of a thread that has stopped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Resolution {
    Resume,
    Exit,
    Unhandled,
}

impl Summons {
    /// The rest of the word is one more than the code of a policy exception, or zero.
    const INTERRUPTED: u32 = 1 << 31;

    /// Zero if there is nothing to do.
    #[inline]
    pub fn peek(&self) -> u32 {
        self.0.load(Ordering::Relaxed)
    }

    pub fn clear(&self) {
        self.take(u32::MAX);
    }

    pub(super) fn note_interrupt(&self) {
        self.0.fetch_or(Self::INTERRUPTED, Ordering::SeqCst);
    }

    pub(super) fn note_violation(&self, code: u32) {
        self.take(!Self::INTERRUPTED);
        self.0.fetch_or(code + 1, Ordering::SeqCst);
    }

    fn take(&self, bits: u32) -> u32 {
        self.0.fetch_and(!bits, Ordering::SeqCst) & bits
    }
}

/// Answers the calling thread's summons.
pub(in crate::object) fn attend(caller: &Caller) {
    let summons = caller.summons.take(u32::MAX);
    if caller.thread.get().is_none() {
        return;
    }
    if let Some(code) = (summons & !Summons::INTERRUPTED).checked_sub(1) {
        exception::take_policy_exception(code);
    }
    if summons & Summons::INTERRUPTED != 0 && must_stop() {
        fault::capture(stop_as_asked);
    }
}

/// Stops the thread if it has yet to be announced or is suspended, and answers a kick.
pub(super) fn on_interrupt(frame: &mut Frame<'_>) {
    frame.settle_entry();
    if must_stop() {
        stop_as_asked(frame);
    }
    if frame.is_restricted() {
        restricted::on_interrupt(frame);
    }
}

fn on_exception(frame: &mut Frame<'_>, report: &zx_exception_report_t) -> bool {
    if frame.is_restricted() {
        restricted::on_exception(frame, report);
        return true;
    }
    let kind = report.header.r#type;
    // A single step treats a call as one instruction, as far as it can tell that it is in one.
    if kind == ZX_EXCP_HW_BREAKPOINT && (frame.is_in_call() || caller::is_busy()) {
        return true;
    }
    if halt(Some(frame), || exception::deliver(report, Audience::Everyone)) {
        return true;
    }
    // In a Linux program, a raw thread's system call may well be meant for Linux.
    let is_excused = kind == ZX_EXCP_POLICY_ERROR && gate::is_raw() && !raw_process::is_current();
    if is_excused && dispatch::stop_trapping() {
        frame.repeat_syscall();
        return true;
    }
    false
}

fn must_stop() -> bool {
    let asked = caller::undisturbed(|| {
        transact(|tx| {
            let thread = Thread::locked_current(tx)?;
            Ok(thread.is_held() || thread.debut.get().is_some())
        })
    });
    asked == Some(Ok(true))
}

fn stop_as_asked(frame: &mut Frame<'_>) {
    halt(Some(frame), || {
        let debut = transact(|tx| {
            let debut = &Thread::locked_current(tx)?.debut;
            Ok(debut.get().inspect(|_| debut.set(tx, None)))
        });
        if debut == Ok(Some(ZX_EXCP_PROCESS_STARTING)) {
            exception::announce(&report_of(ZX_EXCP_PROCESS_STARTING, 0, 0));
        }
        if debut.is_ok_and(|debut| debut.is_some()) {
            exception::announce(&report_of(ZX_EXCP_THREAD_STARTING, 0, 0));
        }
        Resolution::Resume
    });
}

/// Shows the registers in `frame` while `work` runs, and then for as long as the thread is
/// suspended. Returns whether the thread is to go on.
pub(super) fn halt(frame: Option<&mut Frame<'_>>, work: impl FnOnce() -> Resolution) -> bool {
    let stopped = caller::undisturbed(|| {
        let _held = fault::hold_signals();
        let shown = frame.as_deref().map(Frame::registers);
        transact(|tx| {
            let thread = Thread::locked_current(tx)?;
            thread
                .registers
                .set(tx, shown.map(|it| tx.alloc(Field::new(it))).transpose()?.map(Ref::to));
            Waiter::withdraw_all(tx)
        })?;
        let resolution = work();
        let written = wait_until(|tx, thread| {
            let is_held = resolution == Resolution::Resume && thread.is_held();
            thread.show_suspended(tx, is_held)?;
            ordering::note_woken(tx);
            Ok((!is_held).then(|| thread.hide_registers(tx)))
        })?;
        if frame.zip(written).is_some_and(|(frame, written)| frame.set_registers(&written)) {
            caller::abandon_call();
        }
        Result::Ok(resolution)
    });
    match stopped {
        Some(Ok(Resolution::Exit)) => lifetime::exit(),
        other => other == Some(Ok(Resolution::Resume)),
    }
}

/// Sleeps until `look` finds something. It is run at each wake, with the thread and process locked.
pub(super) fn wait_until<T>(mut look: impl FnMut(&Txn, &Thread) -> Result<Option<T>>) -> Result<T> {
    let doorbell = &caller::context()?.doorbell;
    loop {
        let ticket = doorbell.ticket();
        if let Some(found) = transact(|tx| look(tx, Thread::locked_current(tx)?))? {
            return Ok(found);
        }
        let _ = doorbell.sleep(ticket, ZX_TIME_INFINITE);
    }
}

impl Thread {
    /// The registers of a thread that is suspended or in an exception.
    pub fn registers(&self) -> Result<&'static Field<Registers>> {
        let is_suspended = self.signals().contains(Signals::THREAD_SUSPENDED);
        require(is_suspended || self.exception.get().is_some(), Status::BAD_STATE)?;
        // One that is exiting has none.
        self.registers.target().ok_or(Status::NOT_SUPPORTED)
    }

    pub(super) fn hide_registers(&self, tx: &Txn) -> Option<Registers> {
        self.registers.take(tx).inspect(|&shown| tx.free(shown)).map(Field::get)
    }
}
