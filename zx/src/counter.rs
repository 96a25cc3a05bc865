//! Counters: integers whose sign can be waited for.

use crate::*;

object_type! {
    /// A signed 64-bit integer, zero at first.
    Counter
}

impl Counter {
    pub fn create() -> Result<Self, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe { sys::zx_counter_create(0, out) })
    }

    /// Fails with `OUT_OF_RANGE` if the sum would overflow.
    pub fn add(&self, value: i64) -> Result<(), Status> {
        // SAFETY: no pointers are passed.
        ok(unsafe { sys::zx_counter_add(self.raw_handle(), value) })
    }

    pub fn read(&self) -> Result<i64, Status> {
        // SAFETY: `value` is writable.
        output(|value| unsafe { sys::zx_counter_read(self.raw_handle(), value) })
    }

    pub fn write(&self, value: i64) -> Result<(), Status> {
        // SAFETY: no pointers are passed.
        ok(unsafe { sys::zx_counter_write(self.raw_handle(), value) })
    }
}
