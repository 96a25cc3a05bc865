//! Long reads, which copy with no lock held so that the writer can fill the socket meanwhile.
//!
//! One transaction notes where the bytes lie, and a second takes them away if no other reader has.
//! Nothing is held in between, so a reader that dies there has simply not read.

use std::cell::Cell;

use super::Socket;
use crate::object::prelude::*;

/// Below this many bytes, a second transaction costs more than it gains.
pub const BULK_BYTES: usize = 8192;

/// Enough for a full stream, even one whose chunks have grown from the smallest.
const MAX_PARTS: usize = 20;

/// Where the oldest bytes of a socket lay at some moment.
pub struct Sighting {
    socket: zx_koid_t,
    reads: u64,
    parts: [&'static [Cell<u8>]; MAX_PARTS],
    len: usize,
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
