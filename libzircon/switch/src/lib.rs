//! How the `zirconia` command switches something on in every process below it.
//!
//! A parent may clear its child's environment and close its descriptors. So a switch is the soft
//! value of a limit that Linux hands down and no longer enforces. Anybody can read it, and it outlives
//! the command: whoever follows one must check whose it is that it leads to.

use std::io;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// How much a switch holds.
pub const BITS: u32 = 48;

pub struct Switch {
    limit: Resource,
    ulimit_option: char,
    /// The top of the limit. To anything that heeds it, a limit this high is as good as none.
    mark: u16,
}

/// Each has a limit of its own, so that one command can run under the other.
pub const TRACE: Switch = Switch { limit: Resource::Locks, ulimit_option: 'x', mark: 0x7a78 };
pub const CHECKS: Switch = Switch { limit: Resource::Rss, ulimit_option: 'm', mark: 0x7a63 };

impl Switch {
    /// What the nearest ancestor has handed down, if any has.
    #[inline]
    pub fn inherited(&self) -> Option<u64> {
        let limit = getrlimit(self.limit).current?;
        (limit >> BITS == self.mark.into()).then_some(limit % (1 << BITS))
    }

    /// Sets it for every process that this one starts from now on.
    pub fn hand_down(&self, value: u64) -> io::Result<()> {
        assert!(value >> BITS == 0);
        let current = Some(u64::from(self.mark) << BITS | value);
        setrlimit(self.limit, Rlimit { current, ..getrlimit(self.limit) }).map_err(|_| {
            let option = self.ulimit_option;
            io::Error::other(format!(
                "the program is reached through `ulimit -{option}`, so its hard limit must be unlimited"
            ))
        })
    }
}
