//! What there is one of in a system.

use std::sync::atomic::{AtomicU64, Ordering};

use super::prelude::*;
use super::task::{Job, OfSystem};
use crate::arena::{self, Lock};
use crate::host::life::Life;

/// It starts as all zeros.
#[repr(C)]
pub struct System {
    lock: Lock,
    pub(super) root_job: Link<Job>,
    /// The processes that Linux is running, or is about to.
    pub processes: List<Process, OfSystem>,
    /// Held by the one thread that watches for deaths.
    pub warden: Life,
    pub(super) rounds: super::task::rounds::Rounds,
    koids_issued: AtomicU64,
    pub(super) extents: super::vmo::Extents,
    pub(super) laggards: super::vmar::Laggards,
    pub(super) resources: List<super::resource::Resource>,
    pub schedules: List<super::timer::schedule::Schedule>,
    pub(super) pressure: super::pressure::Events,
    pub(super) vectors: super::device::Vectors,
    /// The position of the memory that physical VMOs show, or zero until there has been one.
    pub(super) device_memory: Field<u64>,
    /// The memory that is pinned for devices.
    pub wired_bytes: Field<u64>,
    pub(super) debuglog: super::debuglog::Ring,
}

impl System {
    /// The system, whose fields are not to be used without [`System::locked`].
    pub fn get() -> &'static Self {
        arena::root()
    }

    pub fn locked(tx: &Txn) -> Result<&'static Self> {
        tx.lock(Ref::to(&Self::get().lock)).map(|()| Self::get())
    }

    /// The running process with `koid`, locked.
    pub fn process(tx: &Txn, koid: zx_koid_t) -> Result<&'static Process> {
        let found = Self::locked(tx)?.processes.iter().find(|process| process.koid() == koid);
        let process = found.ok_or(Status::NOT_FOUND)?;
        process.lock(tx).map(|()| process)
    }

    pub fn root_job(tx: &Txn) -> Result<&'static Job> {
        Self::locked(tx)?.root_job.target().ok_or(Status::BAD_STATE)
    }

    /// The first of `count` koids. An undone transaction just leaves a gap.
    pub fn new_koids(count: u64) -> zx_koid_t {
        ZX_KOID_FIRST + Self::get().koids_issued.fetch_add(count, Ordering::Relaxed)
    }
}
