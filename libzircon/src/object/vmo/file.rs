//! VMOs that stand for files of the host's. The file holds the pages and the size.

use std::cell::Cell;
use std::ops::Range;
use std::os::fd::{AsRawFd, BorrowedFd, OwnedFd, RawFd};

use super::{Backing, Step, Vmo, round_size};
use crate::arena::Slice;
use crate::host::memory::file::{self as host, Identity, Offer};
use crate::host::process::own_pid;
use crate::object::prelude::*;
use crate::object::vmar::Space;

#[repr(C)]
pub struct HostFile {
    links: Links<HostFile>,
    /// The koid of its VMO.
    key: zx_koid_t,
    identity: Identity,
    path: Slice<Cell<u8>>,
    /// The process that offered the file, and its descriptor for it.
    kept_as: Option<(i32, RawFd)>,
    /// Where that process lists it, to which this holds a reference.
    keeper: Ref<Space>,
    /// Guarded by the keeper's lock.
    is_listed: Field<bool>,
}

/// The files that a process keeps descriptors for. Guarded by the lock of its address space.
#[repr(C)]
#[derive(Default)]
pub struct KeptFiles {
    wanted: List<HostFile>,
    /// Those whose VMOs are gone, for the service thread to close.
    unwanted: List<HostFile>,
    has_unwanted: Field<bool>,
}

impl Linked for HostFile {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl Vmo {
    /// If this commits, the caller must leave the offer's descriptor open.
    pub fn for_file(tx: &Txn, offer: &Offer) -> Step<&'static Self> {
        let keeper = Process::current(tx).space(tx)?;
        keeper.require_agent(tx)?;
        keeper.root().retain(tx)?;
        let vmo = Self::create(tx, 0, 0)?;
        let file = tx.alloc_with_room(offer.path.len(), |room| HostFile {
            links: Links::default(),
            key: vmo.koid(),
            identity: offer.identity,
            path: room.take(offer.path.len()),
            kept_as: offer.kept.as_ref().map(|kept| (own_pid(), kept.as_raw_fd())),
            keeper: Ref::to(keeper),
            is_listed: Field::new(offer.kept.is_some()),
        })?;
        file.path.iter().zip(&offer.path).for_each(|(cell, &byte)| cell.set(byte));
        if file.is_listed.get() {
            keeper.files.wanted.push_back(tx, file);
        }
        vmo.set_backing(tx, Backing::File(Ref::to(file)));
        Ok(vmo)
    }

    /// Takes on the size that the file has now. Any program may have changed it.
    pub(super) fn follow_file(&self, tx: &Txn, file: &HostFile) -> Result<()> {
        let len = file.with(host::len)?;
        if len != self.stream_size.get() {
            self.pages.resize(tx, round_size(len)?)?;
            self.view_as_last_seen().note_stream_size(tx, len)?;
        }
        Ok(())
    }
}

impl HostFile {
    pub fn with<T>(&self, work: impl FnOnce(BorrowedFd<'_>) -> Result<T>) -> Result<T> {
        host::with_cached(self.key, || self.open(), work)
    }

    pub(super) fn set_len(&self, len: u64) -> Result<()> {
        self.with(|file| host::set_len(file, len))
    }

    pub(super) fn zero(&self, range: Range<u64>) -> Result<()> {
        self.with(|file| host::zero(file, range))
    }

    /// Says that this process is unlikely to use the file again.
    pub fn put_away(&self) {
        host::evict(self.key);
    }

    pub(super) fn tear_down(&self, tx: &Txn) -> Result<()> {
        let keeper = self.keeper.get();
        keeper.root().release(tx)?;
        self.put_away();
        if self.is_listed.get() {
            keeper.files.wanted.remove(tx, self);
            keeper.files.unwanted.push_back(tx, self);
            keeper.files.has_unwanted.set(tx, true);
            keeper.wake_agent(tx);
        } else {
            tx.free(self);
        }
        Ok(())
    }

    fn open(&self) -> Result<OwnedFd> {
        let link = self.kept_as.map(|(pid, fd)| format!("/proc/{pid}/fd/{fd}"));
        let kept = link.and_then(|link| self.identity.open(link.as_bytes()).ok());
        let path = || self.path.iter().map(Cell::get).collect::<Vec<u8>>();
        kept.map_or_else(|| self.identity.open(&path()), Ok)
    }
}

impl KeptFiles {
    pub fn may_have_unwanted(&self) -> bool {
        self.has_unwanted.peek()
    }

    /// Closes the descriptors that are no longer wanted. `space` is the caller's own.
    pub fn close_unwanted(space: &Space) {
        let take = |tx: &Txn| {
            space.lock(tx)?;
            let file = space.files.unwanted.pop_front(tx).inspect(|file| tx.free(*file));
            space.files.has_unwanted.set(tx, !space.files.unwanted.is_empty());
            Ok(file.and_then(|file| Some((file.identity, file.kept_as?.1))))
        };
        while let Ok(Some((identity, fd))) = transact(take) {
            identity.close_kept(fd);
        }
    }

    /// The descriptors have gone with the program.
    pub fn forget(&self, tx: &Txn) {
        while let Some(file) = self.wanted.pop_front(tx) {
            file.is_listed.set(tx, false);
        }
        while let Some(file) = self.unwanted.pop_front(tx) {
            tx.free(file);
        }
    }
}
