//! Waiting on several objects, or through a port.

use crate::*;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct WaitAsyncOpts: u32 {
        const TIMESTAMP = sys::ZX_WAIT_ASYNC_TIMESTAMP;
        const EDGE_TRIGGERED = sys::ZX_WAIT_ASYNC_EDGE;
        const BOOT_TIMESTAMP = sys::ZX_WAIT_ASYNC_BOOT_TIMESTAMP;
    }
}

#[repr(C)]
#[derive(Debug)]
pub struct WaitItem<'a> {
    pub handle: HandleRef<'a>,
    pub waitfor: Signals,
    pub pending: Signals,
}

const _: () = assert!(size_of::<WaitItem<'_>>() == size_of::<sys::zx_wait_item_t>());

/// Blocks until any item has a signal that it waits for. Gives `true` if the wait ended because
/// one of the handles was closed.
pub fn object_wait_many(items: &mut [WaitItem<'_>], deadline: Time) -> Result<bool, Status> {
    // SAFETY: an item is laid out as its C type, and only `pending` changes.
    match ok(unsafe {
        sys::zx_object_wait_many(items.as_mut_ptr().cast(), items.len(), deadline.into_nanos())
    }) {
        Err(Status::CANCELED) => Ok(true),
        other => other.map(|()| false),
    }
}
