//! The operations of a VMO, in its own offsets.

use std::ops::Range;
use std::sync::atomic::AtomicU64;

use super::pages::{Backing, Pages, Place, pages_around};
use super::range_map::shifted;
use super::{Appetite, Step, Traits, Vmo, round_size};
use crate::host::memory::{PAGE, window};
use crate::object::prelude::*;

/// A VMO whose pages are locked.
#[derive(Clone, Copy)]
pub struct View {
    pub vmo: &'static Vmo,
    pub pages: &'static Pages,
    /// Where the VMO begins among the pages.
    pub start: u64,
}

/// What `zx_vmo_op_range` and `zx_vmar_op_range` can both do.
#[derive(Clone, Copy, PartialEq)]
pub enum RangeOp {
    Commit,
    Decommit,
    Zero,
    Prefetch,
    AlwaysNeed,
    DontNeed,
}

impl RangeOp {
    /// The codes are the same in `ZX_VMO_OP_*` and in `ZX_VMAR_OP_*`.
    pub fn from_code(code: u32) -> Result<Self> {
        Ok(match code {
            ZX_VMO_OP_COMMIT => Self::Commit,
            ZX_VMO_OP_DECOMMIT => Self::Decommit,
            ZX_VMO_OP_ZERO => Self::Zero,
            ZX_VMO_OP_PREFETCH => Self::Prefetch,
            ZX_VMO_OP_ALWAYS_NEED => Self::AlwaysNeed,
            ZX_VMO_OP_DONT_NEED => Self::DontNeed,
            _ => return Err(Status::INVALID_ARGS),
        })
    }

    pub fn rights_needed(self) -> Rights {
        match self {
            Self::Commit | Self::Decommit | Self::Zero => Rights::WRITE,
            Self::Prefetch => Rights::READ,
            Self::AlwaysNeed | Self::DontNeed => Rights::NONE,
        }
    }
}

impl Vmo {
    #[inline]
    pub fn view(&self, tx: &Txn) -> Result<View> {
        let pages = self.lock_pages(tx)?;
        match pages.backing.get() {
            Backing::File(file) => self.owner().follow_file(tx, &file)?,
            Backing::Origin(origin, _) => {
                origin.pages.file().map_or(Ok(()), |file| origin.follow_file(tx, file))?
            }
            Backing::Zeros | Backing::Pager(_) => {}
        }
        Ok(self.view_as_last_seen())
    }

    /// Like `view`, once the pages are locked, but without asking a host file for its size.
    #[inline]
    pub fn view_as_last_seen(&self) -> View {
        let start = self.window.map_or(0, |(start, _)| start);
        View { vmo: Ref::to(self).get(), pages: self.pages(), start }
    }
}

impl View {
    #[inline]
    pub fn size(&self) -> u64 {
        self.vmo.window.map_or(self.pages.size.get(), |(_, size)| size)
    }

    #[inline]
    pub fn stream_size(&self) -> u64 {
        self.stream_size_field().get()
    }

    #[inline]
    fn stream_size_field(&self) -> &'static Field<u64> {
        if self.is_slice() { &self.vmo.stream_size } else { &self.vmo.owner().stream_size }
    }

    #[inline]
    pub fn is_slice(&self) -> bool {
        self.vmo.window.is_some()
    }

    /// How far a stream or a mapping can reach. A host file grows as it is written.
    pub fn capacity(&self) -> u64 {
        let is_file = self.pages.file().is_some() && !self.is_slice();
        if is_file { i64::MAX as u64 - (PAGE - 1) } else { self.size() }
    }

    /// Where `len` bytes at `offset` are among the pages.
    #[inline]
    pub fn locate(&self, offset: u64, len: u64) -> Result<Range<u64>> {
        let end = offset.checked_add(len).filter(|&end| end <= self.size());
        Ok(shifted(&(offset..end.ok_or(Status::OUT_OF_RANGE)?), self.start))
    }

    #[inline]
    pub fn check_cached(&self) -> Result<()> {
        self.check_paged()?;
        require(self.vmo.is_cached(), Status::BAD_STATE)
    }

    #[inline]
    fn check_paged(&self) -> Result<()> {
        require(!self.vmo.is(Traits::PHYSICAL), Status::NOT_SUPPORTED)
    }

    #[inline]
    pub fn read(&self, tx: &Txn, offset: u64, to: UserOut<u8>, len: u64) -> Step<()> {
        self.check_cached()?;
        let range = self.locate(offset, len)?;
        self.pages.make_readable(tx, range.clone(), Appetite::OnePage)?;
        Ok(self.pages.read(tx, range, to)?)
    }

    #[inline]
    pub fn write(&self, tx: &Txn, offset: u64, from: UserIn<u8>, len: u64) -> Step<()> {
        self.check_cached()?;
        let range = self.locate(offset, len)?;
        self.pages.make_writable(tx, range.clone())?;
        Ok(self.pages.write(tx, range, from)?)
    }

    /// Lends out the word at `offset` of a pinned page, which programs may have mapped.
    pub fn with_word<T>(&self, offset: u64, work: impl Fn(&AtomicU64) -> T) -> Result<T> {
        match self.pages.piece(self.locate(offset, 8)?).place {
            Place::Extent(position) => window::with_word(position, work),
            _ => Err(Status::BAD_STATE),
        }
    }

    pub fn set_size(&self, tx: &Txn, stream_size: u64) -> Step<()> {
        require(self.vmo.is(Traits::RESIZABLE), Status::UNAVAILABLE)?;
        let size = round_size(stream_size)?;
        require(self.vmo.lineal_offset.checked_add(size).is_some(), Status::INVALID_ARGS)?;
        self.pages.check_unpinned(size..u64::MAX)?;
        self.pages.zero(tx, stream_size..size.min(self.size()))?;
        self.pages.resize(tx, size)?;
        Ok(self.note_stream_size(tx, stream_size)?)
    }

    /// Zeros everything past the old size or the new one, whichever is less.
    pub fn set_stream_size(&self, tx: &Txn, size: u64) -> Step<()> {
        self.check_paged()?;
        require(size <= self.capacity(), Status::OUT_OF_RANGE)?;
        if let Some(file) = self.pages.file().filter(|_| !self.is_slice()) {
            file.set_len(size)?;
            return Ok(self.vmo.owner().follow_file(tx, file)?);
        }
        let (kept, in_use) = (size.min(self.stream_size()), size.next_multiple_of(PAGE));
        self.pages.zero(tx, shifted(&(kept..in_use), self.start))?;
        let unused = shifted(&(in_use..self.size()), self.start);
        match self.pages.source() {
            Some(source) => source.zero(tx, unused, false)?,
            None => self.pages.zero(tx, unused)?,
        }
        Ok(self.note_stream_size(tx, size)?)
    }

    /// Changes the stream size, and nothing that the pages hold.
    pub fn note_stream_size(&self, tx: &Txn, size: u64) -> Result<()> {
        let [old, new] = [self.stream_size(), size].map(|size| size.next_multiple_of(PAGE));
        self.stream_size_field().set(tx, size);
        if old != new {
            let changed = shifted(&(old.min(new)..old.max(new)), self.start);
            for mapping in self.pages.mappings.iter().filter(|mapping| mapping.follows_stream()) {
                mapping.invalidate(tx, &changed)?;
            }
        }
        Ok(())
    }

    pub fn apply(&self, tx: &Txn, op: RangeOp, offset: u64, len: u64) -> Step<()> {
        if op.rights_needed() != Rights::NONE {
            self.check_paged()?;
        }
        let is_contiguous = self.vmo.is(Traits::CONTIGUOUS);
        if op == RangeOp::Decommit {
            let is_plain = !self.pages.is_backed() && !self.vmo.owner().is_in_snapshot();
            require(is_plain && !is_contiguous, Status::NOT_SUPPORTED)?;
        }
        let range = self.locate(offset, len)?;
        match op {
            RangeOp::Commit => self.pages.commit(tx, range),
            RangeOp::Decommit => {
                require(range == pages_around(&range), Status::INVALID_ARGS)?;
                self.pages.check_unpinned(range.clone())?;
                Ok(self.pages.decommit(tx, range)?)
            }
            RangeOp::Zero if is_contiguous => {
                self.pages.zero(tx, range.clone()).and_then(|()| self.pages.commit(tx, range))
            }
            RangeOp::Zero => self.pages.zero(tx, range),
            RangeOp::Prefetch | RangeOp::AlwaysNeed => self.pages.prefetch(tx, range),
            RangeOp::DontNeed => Ok(()),
        }
    }

    /// Counts a `ZX_VMO_OP_LOCK` or its undoing. Pages are never discarded, so that is all there is.
    pub fn count_lock(&self, tx: &Txn, offset: u64, len: u64, change: i32) -> Result<()> {
        require(self.vmo.is(Traits::DISCARDABLE), Status::NOT_SUPPORTED)?;
        require(offset == 0 && len == self.size(), Status::OUT_OF_RANGE)?;
        let count = self.vmo.lock_count.get().checked_add_signed(change);
        self.vmo.lock_count.set(tx, count.ok_or(Status::BAD_STATE)?);
        Ok(())
    }
}
