//! Objects that come in pairs.

use super::prelude::*;

/// A type made by [`Object::create_pair`]. Locking one end locks both.
pub trait Peered: Kind + Sized {
    /// The other end, or `PEER_CLOSED` once that has lost its last handle.
    #[inline]
    fn peer(&self) -> Result<&'static Self> {
        self.open_peer().ok_or(Status::PEER_CLOSED)?.downcast()
    }
}

impl Object {
    /// Whether it is one of a pair, even if the other end has closed.
    pub fn has_peer(&self) -> bool {
        self.sibling().is_some()
    }

    #[inline]
    pub(super) fn open_peer(&self) -> Option<&'static Self> {
        self.sibling().filter(|peer| peer.handle_count() > 0)
    }

    pub fn user_signal_peer(&self, tx: &Txn, clear: Signals, set: Signals) -> Result<()> {
        require(self.has_peer(), Status::NOT_SUPPORTED)?;
        self.check_user_signals(clear | set)?;
        self.open_peer().ok_or(Status::PEER_CLOSED)?.update_signals(tx, clear, set)
    }
}
