//! The order that objects put threads in, as ThreadSanitizer is told of it.
//!
//! Each object, or pair of peers, is a [`SyncPoint`]. A thread releases it by writing to the object,
//! raising a signal on it or giving up a handle to it, and acquires it by reading or waiting. Each
//! thread has another, which whoever wakes it releases. The locks beneath count for nothing, so
//! threads that use different objects stay unordered.

use super::caller::Caller;
use super::prelude::*;
use crate::arena::Context;
use crate::host::tools::tsan::{self, SyncPoint};

impl Object {
    #[inline]
    pub(super) fn sync_point(&self) -> SyncPoint {
        SyncPoint::numbered(self.sibling().map_or(self.koid(), |it| it.koid().min(self.koid())))
    }

    /// The rights that a call asks for say which way it passes news.
    #[inline(always)]
    pub(super) fn note_use(&self, rights: Rights) {
        if rights.intersects(Rights::READ | Rights::WAIT) && tsan::is_present() {
            self.acquire_sync_point();
        }
        if rights.intersects(Rights::WRITE | Rights::SIGNAL | Rights::SIGNAL_PEER) {
            self.note_change();
        }
    }

    #[inline(always)]
    pub(super) fn note_change(&self) {
        if tsan::is_present() {
            self.release_sync_point();
        }
    }

    #[cold]
    #[inline(never)]
    fn acquire_sync_point(&self) {
        self.sync_point().acquire();
    }

    #[cold]
    #[inline(never)]
    fn release_sync_point(&self) {
        self.sync_point().release();
    }
}

/// The calling thread is waking `thread`.
#[inline(always)]
pub(super) fn note_wake(thread: &Context) {
    if tsan::is_present() {
        wakes_of(thread).release();
    }
}

/// The calling thread has been woken.
#[inline(always)]
pub(super) fn note_woken(tx: &Txn) {
    if tsan::is_present() {
        wakes_of(tx.context()).acquire();
    }
}

/// It goes by the koid, since a context is reused by the next thread.
#[cold]
fn wakes_of(context: &Context) -> SyncPoint {
    let thread = Caller::of_context(context).thread.get();
    SyncPoint::hashed(thread.map_or(ZX_KOID_INVALID, |thread| thread.koid()))
}
