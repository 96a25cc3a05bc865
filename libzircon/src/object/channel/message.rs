//! A channel message.

use std::cell::Cell;

use super::Channel;
use crate::arena::Slice;
use crate::object::handle_table::HandleId;
use crate::object::prelude::*;

/// One block: this header, the handles, then the bytes. It does not change once it has been sent.
#[repr(C)]
pub struct Message {
    pub(in crate::object) links: Links<Message>,
    pub(in crate::object) handles: Slice<Cell<Option<Enclosure>>>,
    pub(in crate::object) bytes: Slice<Cell<u8>>,
}

/// A handle on its way.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Enclosure {
    pub handle: Handle,
    /// What it was in the sender's table. Waits that were made through that last until it arrives.
    pub origin: Option<HandleId>,
}

impl Enclosure {
    /// Gives up the handle, ending whatever its last holder was still waiting for.
    pub fn open(self, tx: &Txn) -> Result<Handle> {
        let object = self.handle.object.get();
        if let Some(origin) = self.origin {
            object.lock(tx)?;
            object.cancel_waits(tx, origin)?;
            // After a `fork`, the calls may be those of another holder of the same end.
            if let (Ok(channel), 1) = (object.downcast::<Channel>(), object.handle_count()) {
                channel.callers.complete_all(tx, Status::CANCELED);
            }
        }
        Ok(self.handle)
    }
}

impl From<Handle> for Enclosure {
    fn from(handle: Handle) -> Self {
        Self { handle, origin: None }
    }
}

impl Linked for Message {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl Message {
    /// Makes a message whose bytes and handles the caller must then fill in.
    #[inline(always)]
    pub fn create(tx: &Txn, num_bytes: usize, num_handles: usize) -> Result<&'static Self> {
        let fits = num_bytes <= ZX_CHANNEL_MAX_MSG_BYTES as usize
            && num_handles <= ZX_CHANNEL_MAX_MSG_HANDLES as usize;
        require(fits, Status::OUT_OF_RANGE)?;
        tx.alloc_with_room(num_handles * size_of::<Option<Enclosure>>() + num_bytes, |room| Self {
            links: Links::default(),
            handles: room.take(num_handles),
            bytes: room.take(num_bytes),
        })
    }

    #[inline]
    pub fn bytes(&self) -> &[Cell<u8>] {
        &self.bytes
    }

    #[inline]
    pub fn handles(&self) -> impl ExactSizeIterator<Item = Enclosure> {
        self.handles.iter().map(|handle| handle.get().expect("a sent message has all its handles"))
    }

    pub fn set_handle(&self, index: usize, handle: impl Into<Enclosure>) {
        self.handles[index].set(Some(handle.into()));
    }

    /// The first four bytes, if there are that many.
    pub fn txid(&self) -> Option<zx_txid_t> {
        self.bytes
            .first_chunk()
            .map(|bytes| zx_txid_t::from_ne_bytes(bytes.each_ref().map(Cell::get)))
    }

    pub(super) fn set_txid(&self, txid: zx_txid_t) {
        self.bytes.iter().zip(txid.to_ne_bytes()).for_each(|(to, byte)| to.set(byte));
    }

    /// Frees a message that nobody will read, and closes its handles.
    pub fn discard(&self, tx: &Txn) -> Result<()> {
        tx.free(self);
        self.handles().try_for_each(|enclosure| enclosure.open(tx)?.close(tx))
    }
}
