//! Regions that several IOBuffers share, and the ring buffer that is written in them.
//!
//! The first page holds two 64-bit counts of bytes: the head, which writes advance, and the tail,
//! which the reader does. The other pages are the ring. A message is its writer's tag and its length
//! as 64-bit words, then its bytes, then padding up to a multiple of eight.

use std::sync::atomic::Ordering;

use crate::object::prelude::*;
use crate::object::stream::Buffers;
use crate::object::vmo::{PAGE, Step, Vmo};

const HEAD: u64 = 0;
const TAIL: u64 = 8;
const MESSAGE_HEADER: u64 = 16;
const LONGEST_MESSAGE: u64 = u16::MAX as u64 - MESSAGE_HEADER;
const MOST_BUFFERS: usize = 8;

const UPDATED: Signals = Signals::from_bits_retain(ZX_IOB_SHARED_REGION_UPDATED);

#[repr(C)]
pub struct SharedRegion {
    pub(in crate::object) object: Object,
    /// The region holds a reference to it.
    vmo: Ref<Vmo>,
}

impl SharedRegion {
    /// The region is not ready for use until [`Self::initialize`] has succeeded.
    pub fn create(tx: &Txn, size: u64) -> Result<&'static Self> {
        require(size > 0 && size.is_multiple_of(PAGE), Status::INVALID_ARGS)?;
        let vmo = Vmo::create(tx, size, 0)?;
        vmo.retain(tx)?;
        Object::create(tx, Signals::NONE, |object| Self { object, vmo: Ref::to(vmo) })
    }

    pub fn initialize(&self, tx: &Txn) -> Step<()> {
        let view = self.vmo.view(tx)?;
        view.pages.pin(tx, 0..view.size())
    }

    pub(super) fn vmo(&self) -> &'static Vmo {
        self.vmo.get()
    }

    pub(super) fn check_fit_for_ring(&self, tx: &Txn) -> Result<()> {
        require(self.vmo.view(tx)?.size() > PAGE, Status::INVALID_ARGS)
    }

    pub(super) fn write(&self, tx: &Txn, tag: u64, buffers: Buffers) -> Step<()> {
        require(buffers.count <= MOST_BUFFERS, Status::INVALID_ARGS)?;
        let len = buffers.capacity()?;
        require(len <= LONGEST_MESSAGE, Status::INVALID_ARGS)?;
        self.lock(tx)?;
        let view = self.vmo.view(tx)?;
        let (capacity, needed) = (view.size() - PAGE, (MESSAGE_HEADER + len).next_multiple_of(8));
        require(needed <= capacity, Status::NO_SPACE)?;

        let load = |offset: u64| view.with_word(offset, |word| word.load(Ordering::Acquire));
        let (head, tail) = (load(HEAD)?, load(TAIL)?);
        let is_sound = tail <= head && head.is_multiple_of(8) && head.checked_add(needed).is_some();
        require(is_sound, Status::IO_DATA_INTEGRITY)?;
        require(head - tail <= capacity - needed, Status::NO_SPACE)?;

        let mut end = head;
        let mut push = |from: UserIn<u8>, len: u64| -> Step<()> {
            let (offset, first) = (end % capacity, len.min(capacity - end % capacity));
            end += len;
            view.write(tx, PAGE + offset, from, first)?;
            view.write(tx, PAGE, from.skip(first as usize), len - first)
        };
        push(UserIn::new([tag, len].as_ptr()).cast(), MESSAGE_HEADER)?;
        let body = buffers.gather(len)?;
        require(body.len() as u64 == len, Status::NOT_FOUND)?;
        push(UserIn::new(body.as_ptr()), len)?;

        self.update_signals(tx, Signals::NONE, UPDATED)?;
        self.update_signals(tx, UPDATED, Signals::NONE)?;
        // Moving the head cannot be undone, so it comes after everything that takes a lock.
        Ok(view.with_word(HEAD, |word| word.store(head + needed, Ordering::Release))?)
    }
}

impl Behavior for SharedRegion {
    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        self.vmo.release(tx).map(|()| Progress::Done)
    }
}
