//! Faults on the pages that a mapping withholds: those of a pager, and those that are shared.
//!
//! A fault in a user copy cannot be resolved there and then, as its thread is in a transaction. It
//! is noted as missed instead, and `transact` undoes the transaction, resolves it and starts again.

use std::cell::Cell;

use super::Space;
use crate::host::memory::fault::{self, Fault, Retries};
use crate::object::caller::{self, Caller};
use crate::object::prelude::*;
use crate::object::vmo::drive;

thread_local! {
    static MISSED: Cell<Option<Fault>> = const { Cell::new(None) };
}

/// Until this is called, the process's faults go by the memory system unexamined.
pub(super) fn expect_faults() {
    fault::set_resolver(resolve);
}

/// The faults that one call of `transact` has missed.
#[derive(Default)]
pub struct MissedFaults {
    retries: Retries,
    is_hopeless: bool,
}

impl MissedFaults {
    /// Whether one could not be resolved, so that the copy is now to be left to fail.
    #[inline]
    pub fn is_hopeless(&self) -> bool {
        self.is_hopeless
    }

    /// Deals with the one that was just missed, and says whether to run the transaction again.
    #[cold]
    pub fn resolve(&mut self, caller: &Caller) -> bool {
        caller.has_missed_fault.set(false);
        let Some(fault) = MISSED.take().filter(|_| !self.is_hopeless) else { return false };
        self.is_hopeless = !self.retries.recover(fault);
        true
    }
}

fn resolve(fault: Fault) -> bool {
    if let Some(context) = caller::context_in_transaction() {
        MISSED.set(Some(fault));
        Caller::of_context(context).has_missed_fault.set(true);
        return false;
    }
    let Some(space) = Space::own() else { return false };
    caller::context().is_ok_and(|context| context.page_faults.during(|| resolve_in(space, fault)))
}

fn resolve_in(space: &'static Space, fault: Fault) -> bool {
    if space.lag.may_be_behind() {
        space.catch_up();
    }
    let mut address = fault.start;
    while address < fault.end {
        let resolved = drive(|tx| {
            space.lock(tx)?;
            space.mapping_at(address).ok_or(Status::NOT_FOUND)?.resolve(tx, address, fault.access)
        });
        match resolved {
            Ok(next) => address = next,
            // The rest is not withheld, and the copy will find out whether it is there.
            Err(Status::NOT_FOUND) if address > fault.start => break,
            Err(_) => return false,
        }
    }
    true
}
