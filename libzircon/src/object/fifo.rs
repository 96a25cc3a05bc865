//! FIFOs: two small rings of elements that all have one size.

use std::cell::Cell;

use super::prelude::*;
use crate::arena::Slice;

#[repr(C)]
pub struct Fifo {
    pub(super) object: Object,
    pub(super) element_size: u32,
    /// What this end has yet to read.
    pub(super) inbox: Ref<Ring>,
}

/// Positions and lengths are in bytes. Only free bytes are overwritten, so that needs no undo log.
#[repr(C)]
pub(super) struct Ring {
    start: Field<u32>,
    pub len: Field<u32>,
    bytes: Slice<Cell<u8>>,
}

impl Peered for Fifo {}

impl Ring {
    fn create(tx: &Txn, size: usize) -> Result<Ref<Self>> {
        let ring = tx.alloc_with_room(size, |room| Self {
            start: Field::new(0),
            len: Field::new(0),
            bytes: room.take(size),
        });
        ring.map(Ref::to)
    }

    fn len(&self) -> usize {
        self.len.get() as usize
    }

    fn room(&self) -> usize {
        self.bytes.len() - self.len()
    }

    /// The `len` bytes that lie `offset` after the oldest, before and after the ring wraps.
    fn window(&self, offset: usize, len: usize) -> [&[Cell<u8>]; 2] {
        let start = (self.start.get() as usize + offset) % self.bytes.len();
        let before_wrap = len.min(self.bytes.len() - start);
        [&self.bytes[start..][..before_wrap], &self.bytes[..len - before_wrap]]
    }

    fn push(&self, tx: &Txn, from: UserIn<u8>, len: usize) -> Result<()> {
        let [first, second] = self.window(self.len(), len);
        from.read_into(first)?;
        from.skip(first.len()).read_into(second)?;
        self.len.update(tx, |total| total + len as u32);
        Ok(())
    }

    fn pop(&self, tx: &Txn, to: UserOut<u8>, len: usize) -> Result<()> {
        let [first, second] = self.window(0, len);
        to.write_from(first)?;
        to.skip(first.len()).write_from(second)?;
        self.start.update(tx, |start| (start + len as u32) % self.bytes.len() as u32);
        self.len.update(tx, |total| total - len as u32);
        Ok(())
    }
}

impl Fifo {
    pub fn create(tx: &Txn, count: usize, element_size: usize) -> Result<&'static [Self; 2]> {
        let size = count.saturating_mul(element_size);
        require((1..=ZX_FIFO_MAX_SIZE_BYTES).contains(&size), Status::OUT_OF_RANGE)?;
        let mut rings = [Ring::create(tx, size)?, Ring::create(tx, size)?];
        Object::create_pair(tx, Signals::FIFO_WRITABLE, |object| {
            rings.reverse();
            Self { object, element_size: element_size as u32, inbox: rings[0] }
        })
    }

    /// Returns how many of the `count` elements there was room for.
    pub fn write(&self, tx: &Txn, size: usize, from: UserIn<u8>, count: usize) -> Result<usize> {
        let peer = self.peer()?;
        self.check_request(size, count)?;
        let count = count.min(peer.inbox.room() / size);
        require(count > 0, Status::SHOULD_WAIT)?;
        peer.inbox.push(tx, from, count * size)?;
        if peer.inbox.room() == 0 {
            self.update_signals(tx, Signals::FIFO_WRITABLE, Signals::NONE)?;
        }
        peer.update_signals(tx, Signals::NONE, Signals::FIFO_READABLE).map(|()| count)
    }

    /// Returns how many of the `count` elements there were. Elements outlive their writer.
    pub fn read(&self, tx: &Txn, size: usize, to: UserOut<u8>, count: usize) -> Result<usize> {
        self.check_request(size, count)?;
        let count = count.min(self.inbox.len() / size);
        if count == 0 {
            return self.peer().and(Err(Status::SHOULD_WAIT));
        }
        self.inbox.pop(tx, to, count * size)?;
        if self.inbox.len() == 0 {
            self.update_signals(tx, Signals::FIFO_READABLE, Signals::NONE)?;
        }
        if let Ok(peer) = self.peer() {
            peer.update_signals(tx, Signals::NONE, Signals::FIFO_WRITABLE)?;
        }
        Ok(count)
    }

    fn check_request(&self, element_size: usize, count: usize) -> Result<()> {
        require(element_size == self.element_size as usize && count > 0, Status::OUT_OF_RANGE)
    }
}

impl Behavior for Fifo {
    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        tx.free(self.inbox.get());
        Ok(Progress::Done)
    }
}
