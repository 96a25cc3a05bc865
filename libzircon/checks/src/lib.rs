//! What passes between `libzircon` and `zirconia run --leaks --bad-handles`.
//!
//! The command hands [`Settings`] down to the program. A process that has something to [`Report`]
//! connects to the command's socket, writes it, and waits to be hung up on. Both sides come from
//! one installation, so none of this is kept stable.

mod report;

use rustix::net::SocketAddrUnix;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

pub use report::{Frame, HandleStory, Misuse, Module, Report};

/// Linux has long ignored this limit. Unlike a variable or a descriptor, it reaches every
/// descendant, however that is started.
const CARRIER: Resource = Resource::Rss;

/// The top bits of a limit that holds settings. To anything that heeds it, it is as good as none.
const MARK: u64 = 0x7a63;
const MARK_SHIFT: u32 = 48;
const LEAKS: u64 = 1 << 47;
const BAD_HANDLES: u64 = 1 << 46;

/// One word: the mark, a bit for each check, and the number of the command's socket.
#[derive(Clone, Copy, Default)]
pub struct Settings(pub u64);

impl Settings {
    pub fn new(leaks: bool, bad_handles: bool, random: u64) -> Self {
        let checks = (u64::from(leaks) * LEAKS) | (u64::from(bad_handles) * BAD_HANDLES);
        Self(MARK << MARK_SHIFT | checks | (random % BAD_HANDLES))
    }

    /// Zero, unless an ancestor has handed some down.
    pub fn inherited() -> Self {
        Self(getrlimit(CARRIER).current.filter(|limit| limit >> MARK_SHIFT == MARK).unwrap_or(0))
    }

    /// Applies them to every process that this one starts.
    pub fn hand_down(self) -> rustix::io::Result<()> {
        setrlimit(CARRIER, Rlimit { current: Some(self.0), ..getrlimit(CARRIER) })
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
