//! Serving a tree only for a time.

use crate::prelude::*;
use crate::volume::Volume;

/// Dropping it ends a connection, and all that were opened from that one.
pub struct Lease(pub(crate) Weak<Volume>);

impl Lease {
    /// Whether any of those connections is left.
    pub fn is_in_use(&self) -> bool {
        self.0.strong_count() > 0
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.0.upgrade().inspect(|volume| volume.close());
    }
}
