//! The clock that a process takes for UTC.

use super::{Clock, State};
use crate::object::prelude::*;

/// Guarded by its process's lock.
#[repr(C, u32)]
#[derive(Clone, Copy)]
pub enum UtcReference {
    /// The value of a handle in the process's table, or the invalid handle for no clock.
    Handle(zx_handle_t),
    /// The host's calendar time, for which a clock is made when one is first asked for.
    Host,
}

impl Default for UtcReference {
    fn default() -> Self {
        Self::Handle(ZX_HANDLE_INVALID)
    }
}

impl Process {
    /// The handle that `zx_utc_reference_get` lends out.
    pub fn utc_clock(&self, tx: &Txn) -> Result<zx_handle_t> {
        self.lock(tx)?;
        if let UtcReference::Handle(value) = self.startup.utc.get() {
            return Ok(value);
        }
        let clock =
            Clock::with(tx, State::new(ZX_CLOCK_OPT_BOOT | ZX_CLOCK_OPT_MAPPABLE, 0)?, true)?;
        clock.lock(tx)?;
        clock.follow_host(tx)?;
        let rights = clock.full_rights() - (Rights::WRITE | Rights::SIGNAL | Rights::SET_PROPERTY);
        let value = self.add_lasting_handle(tx, Handle::new(tx, clock, rights)?)?;
        self.startup.utc.set(tx, UtcReference::Handle(value));
        Ok(value)
    }

    /// Makes one of the process's handles its UTC clock, and returns the one that was.
    pub fn swap_utc_clock(&self, tx: &Txn, value: zx_handle_t) -> Result<zx_handle_t> {
        let earlier = self.utc_clock(tx)?;
        self.note_taken(tx, value)?;
        self.startup.utc.set(tx, UtcReference::Handle(value));
        Ok(earlier)
    }
}
