//! Long reads and writes, which copy with no lock held so that the two ends can work at once.
//!
//! Each is two transactions with the copy between them. A reader notes where the bytes lie, and then
//! takes them away if no other reader has. A writer fills chunks that are its thread's, and then
//! hands them over if there is still room. Whoever dies in between has simply not read or written.

use std::cell::Cell;

use super::Socket;
use super::buffer::Buffer;
use crate::host::user::outbound;
use crate::object::caller::Caller;
use crate::object::prelude::*;

/// Below this many bytes, a second transaction costs more than it gains.
pub const BULK_BYTES: usize = 16 * 1024;

/// Enough for a full stream, even one whose chunks have grown from the smallest.
const MAX_PARTS: usize = 20;

/// Where the oldest bytes of a socket lay at some moment.
pub struct Sighting {
    socket: zx_koid_t,
    reads: u64,
    parts: [&'static [Cell<u8>]; MAX_PARTS],
    len: usize,
}

/// The bytes of a thread's long write, before they are any socket's.
#[repr(transparent)]
pub struct Draft(Buffer);

impl Draft {
    pub fn copy_from(&self, mut from: UserIn<u8>) -> Result<()> {
        for part in self.0.parts(self.0.len()) {
            outbound::copy(from, part)?;
            from = from.skip(part.len());
        }
        Ok(())
    }

    /// Drops the calling thread's draft, if it has one.
    pub fn discard(tx: &Txn) -> Result<()> {
        let Self(buffer) = &Caller::of(tx).socket_draft;
        buffer.discard(tx, buffer.len());
        Ok(())
    }
}

impl Sighting {
    /// If another reader has been by, this copies whatever has taken the bytes' place.
    pub fn copy_to(&self, mut to: UserOut<u8>) -> Result<()> {
        for part in self.parts.iter().take_while(|part| !part.is_empty()) {
            to.write_from(part)?;
            to = to.skip(part.len());
        }
        Ok(())
    }
}

impl Socket {
    /// Sets aside room for what a write of `len` bytes would take, if that is worth copying apart.
    pub fn draft(&self, tx: &Txn, len: usize) -> Result<Option<&'static Draft>> {
        let peer = self.reader()?;
        let count = peer.room().min(u32::try_from(len).unwrap_or(0) as usize);
        let draft = &Caller::of(tx).socket_draft;
        // A signal handler may have interrupted another write.
        if count < BULK_BYTES || self.is_datagram() || !draft.0.is_empty() {
            return Ok(None);
        }
        draft.0.reserve(tx, &peer.inbox, count).map(|()| Some(draft))
    }

    /// Sends a draft and counts its bytes. Fails with `SHOULD_WAIT` if the room has been taken.
    pub fn send(&self, tx: &Txn, draft: &Draft) -> Result<usize> {
        let (peer, count) = (self.reader()?, draft.0.len());
        require(count <= peer.room() && !self.is_datagram(), Status::SHOULD_WAIT)?;
        peer.inbox.append(tx, &draft.0);
        peer.signal_level(tx).map(|()| count)
    }

    /// Finds what a read of `size` bytes would return, if that is worth copying apart.
    pub fn sight(&self, size: usize) -> Option<Sighting> {
        let len = self.inbox.readable_len().min(u32::try_from(size).ok()? as usize);
        if len < BULK_BYTES {
            return None;
        }
        let mut found = self.inbox.parts(len);
        let parts = std::array::from_fn(|_| found.next().unwrap_or_default());
        let sighting = Sighting { socket: self.koid(), reads: self.reads.get(), parts, len };
        found.next().is_none().then_some(sighting)
    }

    /// Takes away the bytes that were copied and counts them, unless they are gone already.
    pub fn claim(&self, tx: &Txn, sighting: &Sighting) -> Result<Option<usize>> {
        if (sighting.socket, sighting.reads) != (self.koid(), self.reads.get()) {
            return Ok(None);
        }
        self.consume(tx, sighting.len).map(Some)
    }
}
