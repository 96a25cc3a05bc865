//! Restricted mode: a thread runs code whose system calls and faults come back to its supervisor.

use std::sync::atomic::{AtomicU32, Ordering};

use super::exception::{self, Audience};
use super::suspend::Interruption;
use super::thread::Stage;
use super::{Thread, stop};
use crate::host::arch::frame::Frame;
use crate::host::arch::restricted::{self as arch, SavedVectors, Vector};
use crate::host::fault;
use crate::object::caller;
use crate::object::prelude::*;
use crate::object::vmo::{PAGE, Step, View, Vmo, drive};

/// A thread's part in restricted mode. Only the thread itself uses it, but for kicking.
#[repr(C)]
#[derive(Default)]
pub(super) struct Restricted {
    /// Its page is pinned for as long as it is bound.
    state: Link<Vmo>,
    /// Where the program wants the reports of exceptions, or zero for after the state.
    report_address: Field<usize>,
    /// Outside transactions, because it is read by the last instructions before entering.
    is_kicked: AtomicU32,
}

impl Restricted {
    pub fn unbind(&self, tx: &Txn) -> Result<()> {
        let Some(vmo) = self.state.take(tx) else { return Ok(()) };
        vmo.view(tx)?.unpin(tx, 0..PAGE)?;
        vmo.release(tx)
    }

    fn view(&self, tx: &Txn) -> Result<View> {
        self.state.target().ok_or(Status::BAD_STATE)?.view(tx)
    }

    fn take_kick(&self) -> bool {
        self.is_kicked.load(Ordering::Relaxed) != 0 && self.is_kicked.swap(0, Ordering::SeqCst) != 0
    }
}

/// Makes `vmo`, which is one page long, the calling thread's state, in place of any that it had.
pub fn bind(tx: &Txn, vmo: &Vmo, report: UserOut<zx_exception_report_t>) -> Step<()> {
    let restricted = &Thread::current(tx)?.restricted;
    vmo.view(tx)?.pin(tx, 0..PAGE, true)?;
    vmo.retain(tx)?;
    restricted.unbind(tx)?;
    restricted.state.point_to(tx, vmo);
    restricted.report_address.set(tx, report.input().address());
    Ok(())
}

pub fn unbind(tx: &Txn) -> Result<()> {
    Thread::current(tx)?.restricted.unbind(tx)
}

/// Returns only if the calling thread has no state that can be loaded.
pub fn enter(pc: u64, context: u64, vectors: &SavedVectors) -> Result<()> {
    loop {
        let mut state = zx_restricted_state_t::default();
        let restricted = drive(|tx| {
            let restricted = &Thread::current(tx)?.restricted;
            let (to, len) = (UserOut::new(&raw mut state).cast(), size_of_val(&state) as u64);
            restricted.view(tx)?.read(tx, 0, to, len).map(|()| restricted)
        })?;
        let vector = Vector::new(pc, context, vectors);
        if restricted.take_kick() {
            vector.resume(ZX_RESTRICTED_REASON_KICK, vectors);
        }
        arch::check(&state)?;
        vector.enter(&state, vectors, &restricted.is_kicked);
    }
}

impl Thread {
    pub fn kick(&self, tx: &Txn) -> Result<Interruption> {
        self.lock_with_process(tx)?;
        require(self.stage.get() != Stage::Dead, Status::BAD_STATE)?;
        if self.koid() != Self::current(tx)?.koid() {
            self.interrupt(tx);
        }
        let interruption = self.process().arrange_interrupts(tx)?;
        self.restricted.is_kicked.store(1, Ordering::SeqCst);
        Ok(interruption)
    }
}

/// Takes a thread out of restricted mode if it has been kicked.
pub(super) fn on_interrupt(frame: &mut Frame<'_>) {
    let take = || transact(|tx| Thread::locked_current(tx).map(|it| it.restricted.take_kick()));
    if caller::undisturbed(take) == Some(Ok(true)) {
        leave(frame, ZX_RESTRICTED_REASON_KICK, None);
    }
}

/// Hands a system call or a fault to the supervisor. A debugger sees a fault first.
pub(super) fn on_exception(frame: &mut Frame<'_>, report: &zx_exception_report_t) {
    if report.header.r#type == ZX_EXCP_POLICY_ERROR {
        leave(frame, ZX_RESTRICTED_REASON_SYSCALL, None);
    } else if !stop::halt(Some(frame), || exception::deliver(report, Audience::Debugger)) {
        // Writing the report may fault in its turn.
        fault::mask::unblock();
        leave(frame, ZX_RESTRICTED_REASON_EXCEPTION, Some(report));
    }
}

fn leave(
    frame: &mut Frame<'_>,
    reason: zx_restricted_reason_t,
    report: Option<&zx_exception_report_t>,
) {
    fn store<T: Copy>(tx: &Txn, view: &View, offset: usize, record: &T) -> Step<()> {
        view.write(tx, offset as u64, UserIn::new(record).cast(), size_of::<T>() as u64)
    }

    let state = frame.restricted_state();
    let save = |tx: &Txn| {
        let restricted = &Thread::current(tx)?.restricted;
        let view = restricted.view(tx)?;
        store(tx, &view, 0, &state)?;
        let is_lost = match (report, restricted.report_address.get()) {
            (None, _) => false,
            (Some(report), 0) => store(tx, &view, size_of_val(&state), report).map(|()| false)?,
            (Some(report), address) => UserOut::at(address).write(*report).is_err(),
        };
        Ok(is_lost)
    };
    let is_lost = caller::undisturbed(|| drive(save)) == Some(Ok(true));
    frame.leave_restricted(if is_lost { ZX_RESTRICTED_REASON_EXCEPTION_LOST } else { reason });
}
