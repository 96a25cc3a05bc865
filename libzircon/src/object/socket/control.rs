//! The control plane that sockets had in 2018: room for one short message each way, beside the data.

use super::Socket;
use crate::object::prelude::*;

const MAX_MESSAGE_BYTES: usize = 1024;

const READABLE: Signals = Signals::from_bits_retain(ZX_SOCKET_CONTROL_READABLE);
pub(super) const WRITABLE: Signals = Signals::from_bits_retain(ZX_SOCKET_CONTROL_WRITABLE);

impl Socket {
    pub fn write_control(&self, tx: &Txn, from: UserIn<u8>, len: usize) -> Result<usize> {
        self.check_has_control()?;
        require(len > 0, Status::INVALID_ARGS)?;
        require(len <= MAX_MESSAGE_BYTES, Status::OUT_OF_RANGE)?;
        let peer = self.peer()?;
        require(peer.control_inbox.is_empty(), Status::SHOULD_WAIT)?;
        peer.control_inbox.push_datagram(tx, from, len)?;
        self.update_signals(tx, WRITABLE, Signals::NONE)?;
        peer.update_signals(tx, Signals::NONE, READABLE).map(|()| len)
    }

    pub fn read_control(&self, tx: &Txn, to: UserOut<u8>, size: usize) -> Result<usize> {
        self.check_has_control()?;
        if self.control_inbox.is_empty() {
            return self.peer().and(Err(Status::SHOULD_WAIT));
        }
        let count = self.control_inbox.peek(to, size)?;
        self.control_inbox.discard(tx, count);
        if self.control_inbox.is_empty() {
            self.update_signals(tx, READABLE, Signals::NONE)?;
            if let Ok(peer) = self.peer() {
                peer.update_signals(tx, Signals::NONE, WRITABLE)?;
            }
        }
        Ok(count)
    }

    fn check_has_control(&self) -> Result<()> {
        require(self.options & ZX_SOCKET_HAS_CONTROL != 0, Status::BAD_STATE)
    }
}
