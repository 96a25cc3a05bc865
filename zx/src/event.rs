//! Events and event pairs: objects that are only their signals.

use crate::*;

object_type! {
    /// An object to signal and wait on.
    Event
}

impl Event {
    /// # Panics
    ///
    /// If the job's policy forbids it, or the kernel is out of memory.
    pub fn create() -> Self {
        Self::try_create().expect("an event can be created")
    }

    pub fn try_create() -> Result<Self, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe { sys::zx_event_create(0, out) })
    }
}

object_type! {
    /// One of two events that can signal each other.
    EventPair
}

impl Peered for EventPair {}

impl EventPair {
    /// # Panics
    ///
    /// If the job's policy forbids it, or the kernel is out of memory.
    pub fn create() -> (Self, Self) {
        Self::try_create().expect("an event pair can be created")
    }

    pub fn try_create() -> Result<(Self, Self), Status> {
        // SAFETY: both pointers are writable.
        created_pair(|first, second| unsafe { sys::zx_eventpair_create(0, first, second) })
    }
}
