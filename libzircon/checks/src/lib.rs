//! What passes between `libzircon` and `zirconia run --leaks --bad-handles`.
//!
//! The command hands [`Settings`] down to the program. A process that has something to [`Report`]
//! connects to the command's socket, writes it, and waits to be hung up on. Both sides come from
//! one installation, so none of this is kept stable.

mod report;

use inherited_switch::{BITS, CHECKS};
use rustix::net::SocketAddrUnix;

pub use report::{Frame, HandleStory, Misuse, Module, Report};

const LEAKS: u64 = 1 << (BITS - 1);
const BAD_HANDLES: u64 = 1 << (BITS - 2);

/// One word: a bit for each check, and the number of the command's socket.
#[derive(Clone, Copy, Default)]
pub struct Settings(pub u64);

impl Settings {
    pub fn new(leaks: bool, bad_handles: bool, random: u64) -> Self {
        let checks = (u64::from(leaks) * LEAKS) | (u64::from(bad_handles) * BAD_HANDLES);
        Self(checks | (random % BAD_HANDLES))
    }

    /// Zero, unless an ancestor has handed some down.
    pub fn inherited() -> Self {
        Self(CHECKS.inherited().unwrap_or(0))
    }

    /// Applies them to every process that this one starts.
    pub fn hand_down(self) -> std::io::Result<()> {
        CHECKS.hand_down(self.0)
    }

    pub fn checks_leaks(self) -> bool {
        self.0 & LEAKS != 0
    }

    pub fn checks_bad_handles(self) -> bool {
        self.0 & BAD_HANDLES != 0
    }

    pub fn address(self) -> rustix::io::Result<SocketAddrUnix> {
        SocketAddrUnix::new_abstract_name(format!("zirconia-checks-{:x}", self.0).as_bytes())
    }
}
