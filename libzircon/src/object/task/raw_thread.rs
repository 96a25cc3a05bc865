//! Raw threads: those that start at a bare address, on a stack of the program's choosing.

use super::thread::Stage;
use super::{Thread, raw_process, stop};
use crate::host::arch::gate;
use crate::host::arch::registers::{Entry, Registers};
use crate::host::{binding, dispatch, fault, preserving_errno, thread, tools};
use crate::object::caller::{self, Caller};
use crate::object::prelude::*;

/// Starts the thread that `find` locks, which may be another process's.
pub fn start_thread(entry: Entry, find: impl Fn(&Txn) -> Result<&'static Thread>) -> Result<()> {
    let is_ours = transact(|tx| {
        let thread = find(tx)?;
        let process = thread.process();
        process.lock(tx)?;
        require(process.has_started() && !process.is_ending(), Status::BAD_STATE)?;
        thread.start(tx, entry)?;
        let is_ours = process.koid() == Process::current(tx).koid();
        if !is_ours {
            process.request_service(tx)?;
        }
        Ok(is_ours)
    })?;
    if is_ours { run_started_threads() } else { Ok(()) }
}

impl Thread {
    pub(super) fn start(&self, tx: &Txn, entry: Entry) -> Result<()> {
        entry.check()?;
        require(self.stage.get() == Stage::New, Status::BAD_STATE)?;
        self.enlist(tx, Stage::Starting(entry))
    }
}

/// Makes a Linux thread for each of this process's that has been started. One that cannot have
/// any ends at once.
pub(super) fn run_started_threads() -> Result<()> {
    let mut outcome = Ok(());
    while let Some((thread, entry, name)) = transact(claim_started_thread)? {
        if !raw_process::is_current() {
            preserving_errno(binding::bind_calls_now);
        }
        // The thread stays listed, and so alive, until it is embodied or ended here.
        let started = thread::start_and_confirm(move |confirm| {
            let adopted = gate::admit().and_then(|()| caller::adopt_as(&thread));
            confirm(adopted.is_ok());
            if adopted.is_ok() {
                thread::set_name(name.as_bytes());
                tools::on_foreign_stack(entry.sp, || run(entry));
            }
            gate::dismiss();
        });
        if started.is_err() {
            transact(|tx| thread.end(tx))?;
            outcome = started;
        }
    }
    outcome
}

fn claim_started_thread(tx: &Txn) -> Result<Option<(Ref<Thread>, Entry, Name)>> {
    let process = Caller::of(tx).process();
    process.lock(tx)?;
    for thread in process.threads() {
        if let Stage::Starting(entry) = thread.stage.get() {
            thread.lock(tx)?;
            thread.stage.set(tx, Stage::Running);
            thread.plan_debut(tx)?;
            let name = thread.name().map(Field::get).unwrap_or_default();
            return Ok(Some((Ref::to(thread), entry, name)));
        }
    }
    Ok(None)
}

fn run(entry: Entry) {
    dispatch::trap_stray_calls();
    gate::run_raw(|| {
        fault::capture(|frame| {
            // In a Linux program the thread keeps glibc's pointer, and so may call libc.
            let own = frame.registers().general().fs_base;
            let kept = if raw_process::is_current() { 0 } else { own };
            fault::launch(frame, &Registers::at(&entry, kept));
            stop::on_interrupt(frame);
        });
    });
    dispatch::stop_trapping();
}
